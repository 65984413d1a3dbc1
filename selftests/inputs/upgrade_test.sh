#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# For each input that 1.0 took and that is now refused, the manual's recipe gives 1.0's key.
. ./lib.sh
. ./command.sh

needs device
cd "$here/data/inputs" || exit

page=$here/doc/upgrading.rst
eval "$(awk '/\$ old_[a-z0-9]*\(\) / { sub(/^ *\$ /, ""); goes_on = 1 }
	goes_on { print; goes_on = /\\$/ }' "$page")"

# recovers FUNCTION PREFIX FILE KEY
recovers() {
	"$1" "$3" >"$work/old" && prints "$4" skprf derive --share "$2:$work/old"
}

# recovers_suite SUITE SECRET POINT KEY
recovers_suite() {
	fails "ciphertext" skprf combine --suite "$1" --share key --share "$2" \
		--ciphertext "$3" --public-key "$3" &&
		prints "$4" old_suite "$1" key "$2" "$3" "$3"
}

while IFS=';' read -r function prefix file key; do
	check "$file" recovers "$function" "$prefix" "$file" "$key"
done <upgrade.cases
checked_some upgrade.cases "$results"

results_before=$results
while IFS=';' read -r suite secret point key; do
	check "$suite with a point that does not start with 04" \
		recovers_suite "$suite" "$secret" "$point" "$key"
done <point.cases
checked_some point.cases $((results - results_before))

for file in old_hex.od__Ax old_base64.hex old_pem.PUBLIC_KEY; do
	key=$(sed -n "s/.*;$file;//p" upgrade.cases)
	check "the page shows the model's key for $file" grep -q "^ *${key:?}\$" "$page"
done
finish
