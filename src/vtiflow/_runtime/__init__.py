"""Threads, compiled kernels, arrays on disk and a job's notes: nothing geophysical."""

from typing import TYPE_CHECKING

from vtiflow._runtime.exports import on_first_use

if TYPE_CHECKING:
    from vtiflow._runtime.arrays import (
        MEDIAN_TO_SIGMA,
        Array,
        batches,
        between,
        groups,
        spread_out,
        tiles,
        weighted_median,
    )
    from vtiflow._runtime.compile import kernel
    from vtiflow._runtime.errors import InputError
    from vtiflow._runtime.hashes import code_hash
    from vtiflow._runtime.job_frame import job
    from vtiflow._runtime.job_log import entries, tell_progress
    from vtiflow._runtime.memory import reuse_freed_memory
    from vtiflow._runtime.notes import LOG, Notes, collect, doubt, fail, record, remark, warn
    from vtiflow._runtime.rows import (
        FileRows,
        MadeRows,
        RoundedRows,
        Rows,
        SomeRows,
        Spool,
        V_co,
        row_blocks,
        spooled,
        write_scattered,
    )
    from vtiflow._runtime.settings import Settings
    from vtiflow._runtime.store import (
        PathLike,
        atomic,
        load,
        load_lazily,
        read_array_header,
        read_value,
        save,
        write_array_header,
        write_value,
    )
    from vtiflow._runtime.threads import ONE_BLAS_THREAD, in_threads
else:
    __getattr__, __dir__ = on_first_use(__name__, __file__)
