from .arrays import (
    MEDIAN_TO_SIGMA as MEDIAN_TO_SIGMA,
    Array as Array,
    batches as batches,
    between as between,
    groups as groups,
    spread_out as spread_out,
    tiles as tiles,
    weighted_median as weighted_median,
)
from .compile import kernel as kernel
from .errors import InputError as InputError
from .hashes import code_hash as code_hash, modules_beside as modules_beside
from .job_frame import job as job, written_by as written_by
from .job_log import entries as entries, tell_progress as tell_progress
from .memory import reuse_freed_memory as reuse_freed_memory
from .notes import (
    LOG as LOG,
    Notes as Notes,
    collect as collect,
    doubt as doubt,
    fail as fail,
    record as record,
    remark as remark,
    warn as warn,
)
from .rows import (
    FileRows as FileRows,
    MadeRows as MadeRows,
    RoundedRows as RoundedRows,
    Rows as Rows,
    SomeRows as SomeRows,
    Spool as Spool,
    V_co as V_co,
    row_blocks as row_blocks,
    spooled as spooled,
    write_scattered as write_scattered,
)
from .settings import Settings as Settings
from .store import (
    PathLike as PathLike,
    atomic as atomic,
    load as load,
    load_lazily as load_lazily,
    read_array_header as read_array_header,
    read_value as read_value,
    save as save,
    write_array_header as write_array_header,
    write_value as write_value,
)
from .threads import ONE_BLAS_THREAD as ONE_BLAS_THREAD, in_threads as in_threads
from .words import metres as metres, several as several, span as span
from .written import (
    RESULTS as RESULTS,
    UNFINISHED as UNFINISHED,
    Written as Written,
    checksum as checksum,
    users_files as users_files,
)
