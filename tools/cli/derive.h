/* SPDX-License-Identifier: MIT */
/* What "skprf derive" and "skprf combine" share. */
#ifndef SKPRF_CLI_DERIVE_H
#define SKPRF_CLI_DERIVE_H

#include "cli.h"

#define STORE_OPTIONS (OPT(TO_KEY) | OPT(TO_FSCRYPT) | OPT(TO_SHARE))
#define CHECK_OPTIONS (OPT(CHECK) | OPT(SAVE_CHECK))
#define PRF_OPTIONS (OPT(HASH) | OPT(MODE) | OPT(SHARE) | OPT(LENGTH) | OPT(BASE64) | OPT(OUT) | \
		     STORE_OPTIONS | OPT(KEYRING) | OPT(REPLACE) | CHECK_OPTIONS)

#define PRF_HELP \
	"  --share SRC        a secret of 16 to 8192 bytes; repeat it, up to 16 times\n" \
	"  --hash H           a hash that 'skprf info' lists (default: sha256)\n" \
	"  --length N         1 to 8192 bytes of output (default: the digest size)\n" \
	"  --save-check FILE  write a public value that identifies the inputs\n" \
	"  --check FILE       give no key unless the inputs are those of that value;\n" \
	"                     both are for concat and xor\n"

#define VALUES_HELP \
	"\nSRC is one of:\n" \
	"  PATH               a binary file; - is standard input\n" \
	"  binfile:PATH       the same, even if a share looks like text\n" \
	"  hexfile:PATH       a file of hex\n" \
	"  b64file:PATH       a file of base64 or PEM\n" \
	"  key:NAME           a share or salt in a kernel key: NAME of type skprf, or else\n" \
	"                     skprf:NAME of type logon, user, encrypted or trusted.  Type\n" \
	"                     skprf serves the hkdf modes if NAME starts with hkdf:, the\n" \
	"                     onestep modes if with onestep:; all other keys serve concat.\n" \
	"  hex:DIGITS, text:STRING\n" \
	"                     the value itself (never a share or salt: ps shows arguments)\n" \
	"\nOUTPUT is a line of hex, unless it is one of:\n" \
	"  --base64           a line of base64\n" \
	"  --out FILE         binary, in a file of mode 0600\n" \
	"  --to-share NAME [--replace]\n" \
	"                     a key of type skprf, which only skprf can use\n" \
	"  --to-fscrypt NAME  a key for fscrypt v2, of 16 to 64 bytes (default: 64)\n" \
	"  --to-key SERVICE:NAME\n" \
	"                     a logon key for dm-crypt; whoever may use it can get it out\n" \
	"The last three make a new key in --keyring @u|@s|@us|SERIAL (default: @u), and\n" \
	"print its serial.  In concat and xor each gets bytes of its own, which differ from\n" \
	"those that are printed; in the other modes the bytes are the same everywhere.\n"

/* derive.c */
struct skprf_prf choose_prf(const struct args *args, struct skprf_share *shares);
void read_shares(const struct args *args, struct skprf_share *shares);

static inline bool is_concat_or_xor(unsigned int mode)
{
	return mode == SKPRF_MODE_CONCAT || mode == SKPRF_MODE_XOR;
}

/* output.c */
struct output {
	struct skprf_output key;
	struct skprf_extras extras;
	uint8_t check[SKPRF_CHECK_SIZE];
};

void choose_output(struct output *output, const struct args *args, unsigned int hash,
		   unsigned int mode);
int prepare_output(struct output *output, const struct args *args);
void deliver(const struct output *output, const struct args *args, int result);

#endif /* SKPRF_CLI_DERIVE_H */
