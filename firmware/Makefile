# make            the firmware (.elf and .hex) and both rigs
# make firmware   the firmware only: needs just gcc-avr and avr-libc
# make run        start the rig
# make checks     the unit tests, the fuzzer and the random chains; pytest runs them

BUILD := build
CORE := $(wildcard core/*.c core/*/*.c)
HEADERS := $(wildcard core/*.h core/*/*.h avr/*.h sim/*.h) Makefile
WARNINGS := -std=gnu11 -Wall -Wextra -Wshadow -Wstrict-prototypes -Werror

AVR_FLAGS := -mmcu=atmega2560 -Os -flto -mrelax -mcall-prologues -mstrict-X -fshort-enums \
	-ffunction-sections -fdata-sections -Wl,--gc-sections -Waddr-space-convert -Icore
HOST_FLAGS := -O2 -g -D_GNU_SOURCE -Icore -Isim
SANITIZERS := -fsanitize=address,undefined,float-cast-overflow,float-divide-by-zero -fno-sanitize-recover=all
SIMAVR_FLAGS ?= -isystem /usr/include/simavr
SIMAVR_LIBS ?= -l:libsimavr.a -lelf

MACHINE := sim/boot_loader.c sim/mechanics.c sim/strip.c sim/eeprom.c sim/wire.c
RIG := $(MACHINE) sim/main.c sim/control.c sim/triggers.c sim/port.c

.PHONY: all firmware run checks clean
.DELETE_ON_ERROR:

all: firmware $(BUILD)/rig $(BUILD)/rig-native
firmware: $(BUILD)/channel-letter.elf $(BUILD)/channel-letter.hex
checks: $(BUILD)/unit $(BUILD)/fuzz $(BUILD)/chains $(BUILD)/chains-native

run: all
	$(BUILD)/rig

clean:
	rm -rf $(BUILD)

# Each file is moved into place whole, so a rig that is running keeps the one it has.
$(BUILD)/channel-letter.elf: $(CORE) $(wildcard avr/*.c avr/*.S) $(HEADERS) | $(BUILD)
	avr-gcc $(WARNINGS) $(AVR_FLAGS) $(filter %.c %.S,$^) -lm -o $@.$$$$ && mv $@.$$$$ $@
	avr-size $@

$(BUILD)/channel-letter.hex: $(BUILD)/channel-letter.elf
	avr-objcopy -O ihex -j .text -j .data $< $@

$(BUILD)/rig $(BUILD)/rig-native: $(RIG)
$(BUILD)/chains $(BUILD)/chains-native: ../tests/firmware/chains.c $(MACHINE)

$(BUILD)/rig $(BUILD)/chains: sim/board_simavr.c sim/mega.c $(HEADERS) | $(BUILD)
	$(CC) $(WARNINGS) $(HOST_FLAGS) -flto $(SIMAVR_FLAGS) $(filter %.c,$^) $(SIMAVR_LIBS) -lm -o $@.$$$$ && mv $@.$$$$ $@

$(BUILD)/rig-native $(BUILD)/chains-native: sim/board_native.c $(CORE) $(HEADERS) | $(BUILD)
	$(CC) $(WARNINGS) $(HOST_FLAGS) -flto $(filter %.c,$^) -lm -o $@.$$$$ && mv $@.$$$$ $@

$(BUILD)/unit: $(addprefix core/,base/crc.c base/number.c board/settings.c board/units.c commands/words.c motion/ramp.c)
$(BUILD)/fuzz: ../tests/firmware/fuzz_lines.c $(MACHINE) sim/board_native.c $(CORE)
$(BUILD)/unit $(BUILD)/fuzz: $(BUILD)/%: ../tests/firmware/%.c $(HEADERS) | $(BUILD)
	$(CC) $(WARNINGS) $(HOST_FLAGS) -O1 $(SANITIZERS) $(filter %.c,$^) -lm -o $@.$$$$ && mv $@.$$$$ $@

$(BUILD):
	mkdir -p $@
