# SPDX-License-Identifier: GPL-2.0
# "make help" lists the targets.  The kernel's own build reads Kbuild instead.

KDIR ?= /lib/modules/$(or $(KERNELRELEASE),$(shell uname -r))/build
PREFIX ?= /usr/local
MINUTES ?= 30
BUILD := build

# Neither make nor Kbuild can work with these.  DESTDIR may hold spaces.
refuse_spaces = $(if $(word 2,x$(1)x), \
	$(error $(2) "$(1)" has a space in it, which Kbuild cannot handle))
$(call refuse_spaces,$(CURDIR),the source folder)
$(call refuse_spaces,$(KDIR),KDIR)

# The guest's shell gets CMD as it was typed.
override CMD := $(value CMD)
export CMD

TOOLS_MAKE = $(MAKE) -C tools O=$(abspath $(BUILD))/tools
# $(call harness,PYTHON) runs the target of the same name in tools/dev/main.py.
harness = SKPRF_BUILD=$(BUILD) PYTHONPATH="$(CURDIR)/tools:$(CURDIR)/selftests" \
	$(1) -m dev.main --kernel="$(KERNEL)" --arch="$(ARCH)" \
	--tests="$(TESTS)" --minutes="$(MINUTES)" --vectors="$(VECTORS)" \
	--command="$$CMD" $(basename $@)

module: ## build skprf.ko against KDIR (the default target)
	@test -f $(KDIR)/Makefile || { echo "skprf: no kernel headers in" \
		"$(KDIR): install them, or name their folder in KDIR" >&2; exit 1; }
	$(MAKE) -C $(KDIR) M=$(CURDIR) modules

tools: ## build libskprf, the skprf command and the examples
	+$(TOOLS_MAKE)

install-tools: ## install the library and the command under DESTDIR and PREFIX
	+$(TOOLS_MAKE) install PREFIX="$(PREFIX)"

demo: ## run a hybrid key exchange and the multiplexer in a guest
shell: ## open a shell in a guest with the module loaded, or run CMD there
test: ## run the tests, in guests with debug and stock kernels
soak: ## fuzz and load the debug kernel for MINUTES
coverage: ## list the module's lines that the tests do not run
bench: ## compare with the kernel's own primitives, in guest instructions
lint: ## run the static checks
docs: ## build the manual in build/docs
compile_commands.json: ## describe the builds to editors

IN_HARNESS := demo shell test test-install soak coverage bench lint docs compile_commands.json
$(IN_HARNESS):
	@tools/vm/need.sh python3 && $(call harness,/usr/bin/python3)

check: ## run the tests that need no kernel, root or Debian
	@$(call harness,python3)

# DKMS takes the module's sources alone.
-include tools/packaging/install.mk

clean: ## remove what was built, but not the cache of kernels
	$(RM) -r $(BUILD) compile_commands.json
	find . -name .git -prune -o -type f \( -name '*.ko' -o -name '*.o' -o \
		-name '*.mod' -o -name '*.mod.c' -o -name '.*.cmd' -o \
		-name '.*.d' -o -name Module.symvers -o -name modules.order \) \
		-exec $(RM) {} +

define VARIABLES
  KDIR=DIR               headers for "module"; by default the running kernel's
  KERNEL=NAME            a guest's kernel: 6.1 or 6.12 (Debian's); debug,
                         debug-6.1 or newest (built with KASAN and lockdep);
                         or the path of a build folder or /lib/modules/RELEASE
  ARCH=NAME              a guest's machine: x86_64, arm64, s390x or i386
  TESTS='NAME...'        only these tests, or these checks of "lint"
  CMD='COMMAND'          what "shell" or "bench" runs
  VECTORS=DIR            published test vectors; without them some tests skip
  SKPRF_CACHE=DIR        where kernels are kept; by default ~/.cache/skprf
endef

help: export VARIABLES := $(VARIABLES)
help: ## list these targets
	@awk -F ':.*## ' '/^[a-z_.-]+:.*## / { printf "  %-22s %s\n", $$1, $$2 }' \
		$(MAKEFILE_LIST)
	@printf '\n%s\n' "$$VARIABLES"

.PHONY: module check tools install-tools $(IN_HARNESS) clean help
