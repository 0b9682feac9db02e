"""Voila gives each visit a new Jinja environment, which would compile the page's templates anew."""

from types import CodeType

from jinja2 import BytecodeCache, Environment, pass_environment
from jinja2.bccache import Bucket

_code: dict[tuple[str, str], CodeType | None] = {}  # by a template's name and a digest of its text


class _InMemory(BytecodeCache):
    def load_bytecode(self, bucket: Bucket) -> None:
        bucket.code = _code.get((bucket.key, bucket.checksum))

    def dump_bytecode(self, bucket: Bucket) -> None:
        _code[bucket.key, bucket.checksum] = bucket.code


@pass_environment
def compiled_once(environment: Environment, name: str) -> str:
    """A filter for a template's name, since only a filter is shown the environment."""
    environment.bytecode_cache = _InMemory()
    return name
