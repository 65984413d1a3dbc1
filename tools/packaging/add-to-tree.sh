#!/bin/sh
# SPDX-License-Identifier: MIT
# add-to-tree.sh TREE: put the module into a kernel's source, as crypto/skprf.
# A file that is up to date is not touched, so that it is not compiled again.
set -eu

tree=${1:-}
anchor='source "drivers/crypto/Kconfig"'
if ! grep -sqxF "$anchor" "$tree/crypto/Kconfig"; then
	echo "skprf: \"$tree\" is no kernel source tree; name one in KERNEL_SOURCE" >&2
	exit 1
fi
tree=$(realpath -- "$tree")
cd "$(dirname "$0")/../../module"

# sources: those in the current folder, where a build may have left its products
sources() {
	find . -path ./include -prune -o -type f ! -name '*.mod.c' \
		\( -name '*.[ch]' -o -name 'K[a-z]*' -o -name .kunitconfig \) -print
}

copy() {
	cmp -s "$1" "$tree/$2" || install -D -m 644 "$1" "$tree/$2"
}

sources | while read -r file; do
	copy "$file" "crypto/skprf/$file"
done
(cd "$tree/crypto/skprf" && sources) | while read -r file; do
	[ -e "$file" ] || rm "$tree/crypto/skprf/$file"
done
copy include/crypto/skprf.h include/crypto/skprf.h
copy ../uapi/linux/skprf.h include/uapi/linux/skprf.h

grep -q skprf/ "$tree/crypto/Kconfig" ||
	sed -i "\\|^$anchor\$|i source \"crypto/skprf/Kconfig\"" "$tree/crypto/Kconfig"
# Last, so that when all is built in, SHA-256 is there for the known answers.
# shellcheck disable=SC2016 # make expands this
grep -q skprf/ "$tree/crypto/Makefile" ||
	sed -i '$a obj-$(CONFIG_CRYPTO_SKPRF) += skprf/' "$tree/crypto/Makefile"
