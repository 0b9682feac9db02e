"""From the settings of a lab to its runs, its flow and its maps. No drawing happens here."""
