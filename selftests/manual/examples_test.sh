#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The game and the key exchange of tools/examples
. ./lib.sh
. ./command.sh

needs device

cd "$work" || exit

# With budgets 4, 3 and 2, the model's schedule has oracle 2 in these slots.
game_leaves_one_trace() {
	game >game.out && same 2 "$(grep -c "slots $(cat "$cases/game")\$" game.out)"
}

old_openssl() {
	printf '%s\n' '#!/bin/sh' 'echo OpenSSL 3.0.0' >openssl
	chmod +x openssl
	OPENSSL=$PWD/openssl "$here"/examples/exchange.sh
}

exchange_agrees() {
	output=$(TMPDIR=$work "$here"/examples/exchange.sh) &&
		matches "*keys agree*another key*" "$output" && ! ls -d "$work"/tmp.*
}

check "the game leaves the schedule as its trace" game_leaves_one_trace
check_if ml-kem "the exchange agrees, and leaves no secret" exchange_agrees
check "the exchange names an old OpenSSL" ends 1 "" "*needs OpenSSL 3.5*3.0.0|" old_openssl
finish
