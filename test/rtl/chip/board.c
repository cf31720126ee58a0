/*
 * A board for the C driver: it writes the lines of a live test bench to standard output, and reads the answers from
 * standard input. Arguments: run.bin, a file for the points, and optionally a longest step to set after loading.
 */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "left_spicesq_driver.h"

static FILE *run_file, *points_file;
static unsigned long register_writes;

static int answer(uint64_t *value) {
  uint64_t place;
  fflush(stdout);
  return scanf(" peek %" SCNx64 " %" SCNx64, &place, value) != 2;
}

int left_spicesq_board_write(unsigned offset, uint32_t value) {
  register_writes += offset != LEFT_SPICESQ_REG_RING_TAKEN;
  return printf("write %x %" PRIx32 "\n", offset, value) < 0;
}

int left_spicesq_board_read(unsigned offset, uint32_t *value) {
  uint64_t found = 0;
  int failed = printf("peek %x 0\n", offset) < 0 || answer(&found);
  *value = (uint32_t)found;
  return failed;
}

uint64_t left_spicesq_board_dram_base(unsigned channel) { return ((uint64_t)(channel + 1) << 32) - 4096; }

static int is_outside(unsigned channel, uint64_t offset, size_t count) {
  static const uint64_t sizes[LEFT_SPICESQ_DRAM_CHANNELS] = LEFT_SPICESQ_DRAM_BYTES;
  return channel >= LEFT_SPICESQ_DRAM_CHANNELS || offset + count > sizes[channel];
}

int left_spicesq_board_dram_write(unsigned channel, uint64_t offset, const unsigned char *bytes, size_t count) {
  if (is_outside(channel, offset, count)) return 1;
  for (size_t at = 0; at < count; at += 8) {
    printf("dram_write %" PRIx64 " ", (uint64_t)channel << 32 | (offset + at) / 8);
    for (int byte = 7; byte >= 0; byte--) printf("%02x", bytes[at + (size_t)byte]);
    printf("\n");
  }
  return 0;
}

int left_spicesq_board_dram_read(unsigned channel, uint64_t offset, unsigned char *bytes, size_t count) {
  if (is_outside(channel, offset, count)) return 1;
  for (size_t at = 0; at < count; at += 8) {
    uint64_t word;
    printf("dram_peek %" PRIx64 " 0\n", (uint64_t)channel << 32 | (offset + at) / 8);
    if (answer(&word)) return 1;
    for (size_t byte = 0; byte < 8; byte++) bytes[at + byte] = (unsigned char)(word >> 8 * byte);
  }
  return 0;
}

int left_spicesq_board_read_file(unsigned char *bytes, size_t count) { return fread(bytes, 1, count, run_file) != count; }

int left_spicesq_board_wait(void) { return printf("wait 400 0\n") < 0; }

void left_spicesq_board_point(const double *values) {
  fwrite(values, sizeof *values, LEFT_SPICESQ_POINT_WORDS, points_file);
}

int main(int count, char **arguments) {
  const char *failure;
  double last = 0;
  run_file = fopen(arguments[1], "rb");
  points_file = fopen(arguments[2], "wb");
  printf("version 2 0\n");
  failure = left_spicesq_load();
  if (!failure && count > 3) failure = left_spicesq_write_word(LEFT_SPICESQ_WORD_MAX_STEP, atof(arguments[3]));
  if (!failure) failure = left_spicesq_run();
  if (!failure) failure = left_spicesq_read_word(LEFT_SPICESQ_ROW_X_AT(1), &last);
  printf("end 0 0\n");
  if (failure) fprintf(stderr, "%s\n", failure);
  else fprintf(stderr, "%lu %.17g\n", register_writes, last);
  return fclose(points_file) != 0 || failure != NULL;
}
