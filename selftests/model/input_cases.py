# SPDX-License-Identifier: GPL-2.0
"""Files for inputs_test and upgrade_test, and the keys that they must give.

sources_check reads every form without a kernel.  A few are enough to show
that what was read reaches the key.
"""

import base64
import sys
from pathlib import Path

import input_forms as forms
import model
import suites
from input_forms import KEY, SHARE

OUT = Path(sys.argv[1]) / "inputs"


def save(name, form):
    name = "".join(c if c.isalnum() or c == "." else "_" for c in name)
    (OUT / name).write_bytes(forms.as_bytes(form))
    return name


def save_cases(name, cases):
    save(name, "".join(";".join(case) + "\n" for case in cases))


def key(share, name="sha256"):
    return model.derive(name, "concat", [share], b"").hex()


def combined(ciphertext):
    return model.combine("sha256", "concat", [KEY], [ciphertext], b"").hex()


def quiet_cases():
    for prefix, table, names in (
            ("hexfile", forms.HEX_FORMS, ("openssl", "utf-32-be marked")),
            ("b64file", forms.BASE64_FORMS, ("PEM", "utf-16-le"))):
        for name in names:
            yield (f"{prefix}: {name}", key(SHARE),
                   f"derive --share {prefix}:{save(name, table[name])}")
    text = save("text", "some text, not a key\n")
    data = (OUT / text).read_bytes()
    yield "binfile: takes text", key(data), f"derive --share binfile:{text}"
    yield ("a context may be text",
           model.derive("sha256", "concat", [KEY], data).hex(),
           f"derive --share key --context {text}")
    yield ("a label may be text",
           model.combine("sha256", "concat", [KEY], [KEY], data).hex(),
           f"combine --share key --ciphertext key --label {text}")
    yield ("a public key's PEM body as a ciphertext", combined(KEY),
           "combine --share key --ciphertext b64file:public.pem")
    for name, spellings in forms.HASH_SPELLINGS.items():
        for spelling in spellings.split():
            yield (f"--hash {spelling}", key(KEY, name),
                   f"derive --share key --hash {spelling}")


def warned_cases():
    """What is warned of, the key, and the arguments."""
    for name in ("an assignment", "Russian in utf-16-le marked"):
        form = forms.as_bytes(forms.TEXTS[name])
        yield "share", key(form), f"derive --share {save(name, form)}"
    text = (OUT / "text").read_bytes()
    yield ("salt", model.derive("sha256", "hkdf", [KEY], b"", salt=text).hex(),
           "derive --mode hkdf --share key --salt text")
    yield ("ciphertext", combined((OUT / "public.pem").read_bytes()),
           "combine --share key --ciphertext public.pem")
    digits = KEY[:16].hex().encode()
    yield ("public key",
           suites.combine("x-wing", [KEY, KEY, KEY, digits]).hex(),
           "combine --suite x-wing --share key --share key --ciphertext key "
           f"--public-key {save('digits', digits)}")


def read_by_1_0(form, prefix):
    """The bytes that version 1.0 took from a file: every digit, in order."""
    text = form.decode("utf-16") if isinstance(form, bytes) else form
    if prefix == "hexfile":
        return bytes.fromhex("".join(
            c for c in text.replace("0x", "") if c.isalnum()))
    lines = [line for line in text.splitlines() if "-----" not in line]
    return base64.b64decode("".join("".join(lines).split()) + "==")


def upgrade_cases():
    """The manual's function, the file, and the key that 1.0 gave."""
    refused_then = {"od -Ao", "repeated lines left out", "hex with colons",
                    "a label and an equals sign"}
    for function, prefix, table in (
            ("old_hex", "hexfile", forms.DOUBTFUL_HEX),
            ("old_base64", "b64file", forms.DOUBTFUL_BASE64),
            ("old_pem", "b64file", forms.PUBLIC_PEM)):
        for name, (_, form) in table.items():
            if name not in refused_then:
                yield (function, prefix, save(f"{function}.{name}", form),
                       key(read_by_1_0(form, prefix)))


def point_cases():
    """A suite, its classical secret, a point, and the key that 1.0 gave."""
    for name, size in (("mlkem768-p256", 32), ("mlkem768-p384", 48),
                       ("mlkem768-bp256", 32), ("mlkem1024-p384", 48),
                       ("mlkem1024-p521", 66), ("mlkem1024-bp384", 48)):
        secret = forms.RANDOM.randbytes(size)
        point = bytes([6 + size % 3]) + forms.RANDOM.randbytes(2 * size)
        yield (name, save(f"{name}.secret", secret),
               save(f"{name}.point", point),
               suites.combine(name, [KEY, secret, point, point]).hex())


def main():
    OUT.mkdir()
    save("key", KEY)
    save("public.pem", forms.pem("PUBLIC KEY"))
    save_cases("quiet.cases", quiet_cases())
    save_cases("warned.cases", warned_cases())
    save_cases("upgrade.cases", upgrade_cases())
    save_cases("point.cases", point_cases())


if __name__ == "__main__":
    main()
