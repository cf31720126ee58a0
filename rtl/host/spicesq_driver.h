/* Runs the exported transient on the chip, from host/run.bin. It needs C99, and no heap. */
#ifndef SPICESQ_DRIVER_H
#define SPICESQ_DRIVER_H

#include <stddef.h>
#include <stdint.h>

#include "spicesq_chip.h"

/* Each of these gives NULL, or a sentence that says what went wrong. */

/* Stops whatever the chip was doing, and loads it up to its first start. */
const char *spicesq_load(void);
/* Runs a loaded chip to the end of the transient. */
const char *spicesq_run(void);
/* A word of an idle chip, such as SPICESQ_WORD_RELTOL. */
const char *spicesq_read_word(uint32_t address, double *value);
const char *spicesq_write_word(uint32_t address, double value);

/* You supply these for your board. Those that return an int give 0 for success. */

/* One register, by its offset in bytes. SLVERR is a failure. */
int spicesq_board_write(unsigned offset, uint32_t value);
int spicesq_board_read(unsigned offset, uint32_t *value);
/* Where the chip's port finds byte 0 of a channel: a multiple of 4096, with SPICESQ_DRAM_BYTES of room behind it. */
uint64_t spicesq_board_dram_base(unsigned channel);
/* Whole 64-bit words of a channel, from that byte 0 on, past any cache. */
int spicesq_board_dram_write(unsigned channel, uint64_t offset, const unsigned char *bytes, size_t count);
int spicesq_board_dram_read(unsigned channel, uint64_t offset, unsigned char *bytes, size_t count);
/* The next `count` bytes of host/run.bin. Each spicesq_load needs it from its beginning. */
int spicesq_board_read_file(unsigned char *bytes, size_t count);
/* Called between polls of a busy chip. It may sleep, or wait for `irq`. A failure ends the wait. */
int spicesq_board_wait(void);
/* Takes an accepted point: SPICESQ_POINT_WORDS values, the time first. */
void spicesq_board_point(const double *values);

#endif
