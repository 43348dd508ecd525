# Makes build/c-ril.wasm. docs/writing-a-plugin.md says what to install.

CLANG ?= clang
RILHOST ?= rilhost
WIT_BINDGEN ?= wit-bindgen
CFLAGS ?= -Os -Wall -Wextra

BINDINGS = build/plugin.c build/plugin.h build/plugin_component_type.o

build/c-ril.wasm: build/module.wasm
	$(RILHOST) plugin build $< --output $@

build/module.wasm: ril.c at.c at.h $(BINDINGS)
	$(CLANG) --target=wasm32-wasi -mexec-model=reactor $(CFLAGS) -Ibuild -Wl,--strip-debug \
		$(filter-out %.h,$^) -o $@

$(BINDINGS) &: | build/wit
	$(WIT_BINDGEN) c build/wit --out-dir build

build/wit:
	$(RILHOST) plugin wit $@
