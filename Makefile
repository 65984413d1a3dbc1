# SPDX-License-Identifier: GPL-2.0
# "make help" lists the targets.  The kernel's own build reads Kbuild instead.

KDIR ?= /lib/modules/$(or $(KERNELRELEASE),$(shell uname -r))/build
PREFIX ?= /usr/local
BUILD ?= build
VECTORS ?= ../shared/vectors

# Neither make nor Kbuild can work with these.  DESTDIR may hold spaces.
refuse_spaces = $(if $(word 2,x$(1)x), \
	$(error $(2) "$(1)" has a space in it, which Kbuild cannot handle))
$(call refuse_spaces,$(CURDIR),the source folder)
$(call refuse_spaces,$(KDIR),KDIR)
$(call refuse_spaces,$(BUILD),BUILD)

# The guest's shell gets CMD as it was typed.
override CMD := $(value CMD)
export CMD

TOOLS_MAKE = $(MAKE) -C tools O=$(abspath $(BUILD))/tools
HARNESS = tools/vm/need.sh python3 && SKPRF_BUILD=$(BUILD) /usr/bin/python3 \
	tools/vm/main.py --kernel="$(KERNEL)" --arch="$(ARCH)" \
	--vectors="$(VECTORS)" --command="$$CMD"

module: ## build skprf.ko against KDIR (the default target)
	@test -f $(KDIR)/Makefile || { echo "skprf: no kernel headers in" \
		"$(KDIR): install them, or name their folder in KDIR" >&2; exit 1; }
	$(MAKE) -C $(KDIR) M=$(CURDIR) modules

tools: ## build libskprf, the skprf command and the examples
	$(TOOLS_MAKE)

install-tools: ## install the library and the command under DESTDIR and PREFIX
	$(TOOLS_MAKE) install PREFIX="$(PREFIX)"

shell: ## open a shell in a guest with the module loaded, or run CMD there
	@$(HARNESS) $@

-include tools/packaging/install.mk

help: ## list these targets
	@awk -F ':.*## ' '/^[a-z_.-]+:.*## / { printf "  %-22s %s\n", $$1, $$2 }' \
		$(MAKEFILE_LIST)

.PHONY: module tools install-tools shell help
