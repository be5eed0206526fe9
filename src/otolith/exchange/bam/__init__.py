"""To and from the files of NOAA's Beaufort Assessment Model (BAM)."""

from otolith.exchange.bam.exporting.results_file import export_bam
from otolith.exchange.bam.importing.folder import Imported, import_bam
from otolith.exchange.bam.importing.wiring import shipped_wirings

__all__ = ["Imported", "export_bam", "import_bam", "shipped_wirings"]
