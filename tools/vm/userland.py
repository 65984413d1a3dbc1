# SPDX-License-Identifier: MIT
"""The part of a guest's files that comes from Debian or from its kernel."""

import lzma
import shutil
from pathlib import Path

import cpio
from arch import Arch
from debian import Archive
from host import cached, fingerprint, run, say
from kernels import Kernel

PACKAGES = ["busybox", "dmsetup", "kcapi-tools", "keyutils", "kmod", "openssl"]
UNUSED = ["etc/init.d", "usr/share", "usr/lib/*/gconv", "usr/lib/*/engines-3",
          "usr/lib/*/libmvec*", "usr/lib/systemd", "usr/lib/udev"]

# Each kernel has some of these built in, and lacks those of other machines.
MODULES = """
    af_alg algif_hash crypto_user hmac md5 sha1_generic sha256_generic
    sha512_generic sha3_generic blake2b_generic sha256_ssse3 sha512_ssse3
    sha2_ce sha256_arm64 sha512_arm64 sha256_s390 sha512_s390
    dm_crypt brd loop xts ecb cbc aes_generic
    curve25519_generic curve25519_x86_64 libcurve25519 libcurve25519_generic
    kunit
""".split()


def base(arch: Arch) -> Path:
    """An archive of the programs that tests use, with their libraries."""
    def fill(folder: Path) -> None:
        say(f"Unpacking {', '.join(PACKAGES)} for {arch.debian} guests "
            "into the cache (10 seconds)")
        root = folder / "root"
        root.mkdir()
        archive = Archive(arch.userland, arch.debian)
        archive.unpack(archive.closure(PACKAGES), root)
        for name in ("bin", "sbin", "lib", "lib64"):
            if (root / name).exists():
                run("cp", "-a", root / name, root / "usr")
                shutil.rmtree(root / name)
            (root / name).symlink_to(f"usr/{name}")
        run("rm", "-r", *(path for name in UNUSED for path in root.glob(name)))
        with open(folder / "base.cpio", "wb") as out:
            cpio.write(out, cpio.tree(root))
        shutil.rmtree(root)

    key = fingerprint(arch.userland, PACKAGES, UNUSED)
    return cached(f"userland/{arch.debian}-{key}", fill) / "base.cpio"


def kernel_modules(kernel: Kernel) -> list[Path]:
    """The kernel's own modules that tests use, with all that they need."""
    if not kernel.modules:
        return []
    tree = kernel.modules

    def fill(folder: Path) -> None:
        available = {path.name.split(".")[0].replace("-", "_"): path
                     for pattern in ("*.ko", "*.ko.xz")
                     for path in tree.rglob(pattern)}
        wanted = list(MODULES)
        while wanted:
            path = available.pop(wanted.pop().replace("-", "_"), None)
            if not path:
                continue
            data = path.read_bytes()
            copy = folder / path.name.removesuffix(".xz")
            copy.write_bytes(
                lzma.decompress(data) if path.suffix == ".xz" else data)
            wanted += run("modinfo", "-F", "depends", copy).strip().split(",")

    key = fingerprint(MODULES, tree, kernel.image.stat().st_mtime)
    return sorted(cached(f"modules/{kernel.release}-{key}", fill).glob("*.ko"))
