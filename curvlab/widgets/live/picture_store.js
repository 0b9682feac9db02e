// The pictures that the browser holds: the latest, and those computed ahead for a slider's stops.

export class Store {
  constructor() {
    /** @type {Record<string, Theme>} */
    this.themes = {};
    /** @type {Map<number, Backdrop>} */
    this.backdrops = new Map();
    /** @type {{picture: Picture, stops: Record<string, number>} | null} */
    this.latest = null;
    /** @type {Map<string, {epoch: number, pictures: Map<number, Picture>}>} by slider */
    this.ahead = new Map();
  }

  /** @param {any} message @param {DataView} [view] */
  receive(message, view) {
    if (message.kind === "themes") this.themes = message.themes;
    if (!message.pictures || !view) return;
    const pictures = this.unpack(message, view.buffer.slice(view.byteOffset, view.byteOffset + view.byteLength));
    if (message.kind === "ahead") {
      const { slider, epoch, stops } = message;
      if (this.ahead.get(slider)?.epoch !== epoch) this.ahead.set(slider, { epoch, pictures: new Map() });
      for (const [i, picture] of pictures.entries()) this.ahead.get(slider)?.pictures.set(stops[i], picture);
    } else {
      this.latest = { picture: pictures[0], stops: message.stops ?? {} };
      for (const [slider, { epoch }] of this.ahead) if (epoch !== message.epochs?.[slider]) this.ahead.delete(slider);
    }
  }

  /** The picture for sliders that stand at `stops`, if it is here. @param {Record<string, number>} stops */
  pictureAt(stops) {
    const moved = Object.keys(stops).filter((name) => stops[name] !== this.latest?.stops[name]);
    if (moved.length === 0) return this.latest?.picture;
    return moved.length === 1 ? this.ahead.get(moved[0])?.pictures.get(stops[moved[0]]) : undefined;
  }

  /** Give each panel its backdrop, and each table its numbers.
   * @param {any} message @param {ArrayBufferLike} buffer @returns {Picture[]} */
  unpack({ backdrops, pictures, keep }, buffer) {
    /** @type {(table: Rows<unknown> | undefined, Type: any, planes?: number) => unknown} */
    const fill = (table, Type, planes = 1) => table && (table.data = new Type(buffer, table.offset, planes * table.rows * table.columns));
    for (const backdrop of backdrops) {
      const { relief, cells, contours, graph } = backdrop.ground ?? {};
      fill(relief, Uint8Array, 2);
      fill(cells, Uint8Array, 3);
      fill(contours ?? graph, Float32Array);
      this.backdrops.set(backdrop.id, backdrop);
    }
    for (const picture of pictures) {
      for (const panel of picture.panels) {
        panel.backdrop = this.backdrops.get(panel.backdropId);
        for (const trace of panel.traces) fill(trace, Float32Array);
      }
      for (const table of Object.values(picture.iterates)) fill(table, Float64Array);
    }
    for (const id of this.backdrops.keys()) if (!keep.includes(id)) this.backdrops.delete(id);
    return pictures;
  }
}
