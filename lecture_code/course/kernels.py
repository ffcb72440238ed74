"""Run a notebook in a fresh kernel of this Python, in a scratch folder."""

import os
import subprocess
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from nbclient import NotebookClient
from nbformat import NotebookNode
from traitlets.config import Config

# A kernel named python3 in the user's own settings may belong to another installation.
os.environ.setdefault("JUPYTER_PREFER_ENV_PATH", "1")

# Notebooks run side by side, so each keeps to one core.
_ONE_CORE = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1", "MKL_NUM_THREADS": "1"}


def run_notebook(notebook: NotebookNode, variables: Mapping[str, str], **options: Any) -> None:
    """Fill in the notebook's outputs. `options` go to nbclient's ``NotebookClient``."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        config = Config()
        if os.name == "posix":
            # Two kernels that start together can pick the same port, but not the same file.
            config.KernelManager.transport = "ipc"
            config.KernelManager.ip = str(Path(scratch) / "kernel")
        client = NotebookClient(
            notebook,
            config=config,
            kernel_name="python3",
            startup_timeout=300,
            shutdown_kernel="immediate",
            record_timing=False,
            coalesce_streams=True,
            store_widget_state=False,
            **options,
        )
        environment = {**os.environ, **_ONE_CORE, "TQDM_DISABLE": "1", **variables}
        environment.pop("MPLBACKEND", None)
        client.execute(cwd=scratch, env=environment, stdout=subprocess.DEVNULL)
