# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
# Restarts the test in a new session keyring, which ends with it.  This comes before
# lib.sh.  Without keyctl or keyrings it does nothing, and "needs" skips the test.

if [ -z "${OWN_SESSION:-}" ] && [ -e /proc/keys ] && command -v keyctl >/dev/null; then
	export OWN_SESSION=1
	# shellcheck disable=SC2016 # for the inner shell, which gets standard error back
	exec keyctl session - sh -c 'exec "$0" "$@" 2>&3 3>&-' "$0" "$@" 3>&2 2>/dev/null
fi
unset OWN_SESSION
