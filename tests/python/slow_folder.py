"""`slow_folder.py FOLDER MOUNT` shows a folder as a network file system would, through FUSE.

The start of a file's name says how it misbehaves:

- `failing`: its second half cannot be read.
- `crowded`: a request for its second half waits for company.
- `together`: so does opening it.

Once several requests have waited at the same time, the file `crowd` appears in their folder.
"""

import errno
import os
import sys
import threading
import time
from collections import defaultdict
from pathlib import Path

import mfusepy

SEVERAL = 6


class SlowFolder(mfusepy.Operations):
    use_ns = True

    def __init__(self, folder):
        self.folder, self.waiting, self.change = Path(folder), 0, threading.Condition()
        self.patience = defaultdict(lambda: 0.1)

    def wait_for_company(self, path):
        sign = (self.folder / path[1:]).with_name("crowd")
        with self.change:
            self.waiting += 1
            if self.waiting >= SEVERAL:
                sign.touch()
                self.change.notify_all()
            # A reader learns from such a wait that it should ask for more. A busy machine gets ever more time.
            if not self.change.wait_for(sign.exists, self.patience[sign]):
                self.patience[sign] = min(2 * self.patience[sign], 5)
            self.waiting -= 1

    def getattr(self, path, fh=None):
        found = (self.folder / path[1:]).stat()
        return {"st_mode": found.st_mode, "st_size": found.st_size, "st_nlink": 1}

    def readdir(self, path, fh):
        return [entry.name for entry in (self.folder / path[1:]).iterdir()]

    def open(self, path, flags):
        if Path(path).name.startswith("together"):
            self.wait_for_company(path)
        return os.open(self.folder / path[1:], os.O_RDONLY)

    def read(self, path, size, offset, fh):
        time.sleep(0.002)
        if offset > os.fstat(fh).st_size / 2:
            if Path(path).name.startswith("failing"):
                raise OSError(errno.EIO, "the server is gone")
            if Path(path).name.startswith("crowded"):
                self.wait_for_company(path)
        return os.pread(fh, size, offset)

    def release(self, path, fh):
        os.close(fh)
        return 0


if __name__ == "__main__":
    mfusepy.FUSE(SlowFolder(sys.argv[1]), sys.argv[2], foreground=True, ro=True)
