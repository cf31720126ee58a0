/* Follows the records of host/run.bin. A double is taken to be an IEEE 754 binary64. */
#include "spicesq_driver.h"

#include <stdio.h>
#include <string.h>

#define TRY(call) \
  do { \
    const char *failure = (call); \
    if (failure) return failure; \
  } while (0)

#define UNFINISHED (SPICESQ_STATUS_BUSY | SPICESQ_STATUS_STREAMING | SPICESQ_STATUS_LOADING)
#define SLOT_BYTES ((8 * SPICESQ_POINT_WORDS + SPICESQ_BEAT_BYTES - 1) / SPICESQ_BEAT_BYTES * SPICESQ_BEAT_BYTES)
#define CHUNK_BYTES 4096

static const char *const BAD_FILE = "host/run.bin cannot be read, or is cut short";
static const char *const BAD_DRAM = "the board failed to reach DRAM";

static struct {
  uint32_t kind, first, second;
} record;
static uint32_t taken;
static unsigned char point_bytes[8 * SPICESQ_POINT_WORDS];
static char message[320];

static uint64_t number_at(const unsigned char *bytes, int count) {
  uint64_t number = 0;
  while (count-- > 0) number = number << 8 | bytes[count];
  return number;
}

static double value_of(uint64_t bits) {
  double value;
  memcpy(&value, &bits, sizeof value);
  return value;
}

static const char *refused(const char *access, unsigned offset) {
  snprintf(message, sizeof message, "the chip refused a %s of its register 0x%02X", access, offset);
  return message;
}

static const char *set(unsigned offset, uint32_t value) {
  return spicesq_board_write(offset, value) ? refused("write", offset) : NULL;
}

static const char *get(unsigned offset, uint32_t *value) {
  return spicesq_board_read(offset, value) ? refused("read", offset) : NULL;
}

const char *spicesq_read_word(uint32_t address, double *value) {
  uint32_t low, high;
  TRY(set(SPICESQ_REG_MEMORY_ADDRESS, address));
  TRY(get(SPICESQ_REG_MEMORY_DATA, &low));
  TRY(get(SPICESQ_REG_MEMORY_DATA, &high));
  *value = value_of((uint64_t)high << 32 | low);
  return NULL;
}

const char *spicesq_write_word(uint32_t address, double value) {
  uint64_t bits;
  memcpy(&bits, &value, sizeof bits);
  TRY(set(SPICESQ_REG_MEMORY_ADDRESS, address));
  TRY(set(SPICESQ_REG_MEMORY_DATA, (uint32_t)bits));
  return set(SPICESQ_REG_MEMORY_DATA, (uint32_t)(bits >> 32));
}

static const char *next_value(uint32_t *value) {
  unsigned char bytes[4];
  if (spicesq_board_read_file(bytes, sizeof bytes)) return BAD_FILE;
  *value = (uint32_t)number_at(bytes, 4);
  return NULL;
}

static const char *next_record(void) {
  TRY(next_value(&record.kind));
  TRY(next_value(&record.first));
  return next_value(&record.second);
}

static void pass_point_on(void) {
  static double values[SPICESQ_POINT_WORDS];
  size_t word;
  for (word = 0; word < SPICESQ_POINT_WORDS; word++) values[word] = value_of(number_at(point_bytes + 8 * word, 8));
  if (values[0] >= SPICESQ_START_TIME) spicesq_board_point(values);
}

static const char *take_points(void) {
  uint32_t written;
  TRY(get(SPICESQ_REG_RING_WRITTEN, &written));
  if (taken == written) return NULL;
  for (; taken != written; taken++) {
    uint64_t slot = (uint64_t)SPICESQ_RING_BEAT * SPICESQ_BEAT_BYTES + (uint64_t)(taken % SPICESQ_RING_POINTS) * SLOT_BYTES;
    if (spicesq_board_dram_read(0, slot, point_bytes, sizeof point_bytes)) return BAD_DRAM;
    pass_point_on();
  }
  return set(SPICESQ_REG_RING_TAKEN, taken);
}

static const char *pause_between_polls(void) {
  return spicesq_board_wait() ? "the board gave up waiting for the chip" : NULL;
}

static const char *await_idle(uint32_t *status) {
  for (;;) {
    TRY(get(SPICESQ_REG_STATUS, status));
    if (*status & SPICESQ_STATUS_DRAM_ERROR)
      return "DRAM answered the chip with an error: check the base addresses, and reset the chip";
    if (*status & SPICESQ_STATUS_SCRIPT_ERROR)
      return "the chip refused a script: does its port reach the DRAM that the board writes?";
    TRY(take_points());
    if (!(*status & UNFINISHED)) return NULL;
    TRY(pause_between_polls());
  }
}

static const char *stop_earlier_run(void) {
  uint32_t status, written;
  TRY(set(SPICESQ_REG_CONTROL, SPICESQ_CONTROL_PAUSE));
  for (;;) {
    TRY(get(SPICESQ_REG_STATUS, &status));
    if (!(status & UNFINISHED)) return NULL;
    TRY(get(SPICESQ_REG_RING_WRITTEN, &written));
    TRY(set(SPICESQ_REG_RING_TAKEN, written));
    TRY(pause_between_polls());
  }
}

static const char *copy_to_dram(unsigned channel, uint64_t offset) {
  static unsigned char bytes[CHUNK_BYTES];
  uint32_t words;
  TRY(next_value(&words));
  while (words > 0) {
    size_t count = words < CHUNK_BYTES / 8 ? 8 * words : CHUNK_BYTES;
    if (spicesq_board_read_file(bytes, count)) return BAD_FILE;
    if (spicesq_board_dram_write(channel, offset, bytes, count)) return BAD_DRAM;
    offset += count;
    words -= (uint32_t)(count / 8);
  }
  return NULL;
}

/* Leaves in `record` the next one that starts the chip or ends the file. */
static const char *load_up_to_start(void) {
  uint32_t status, words;
  for (;;) {
    TRY(next_record());
    switch (record.kind) {
      case SPICESQ_RECORD_DATA:
        TRY(copy_to_dram(record.first, 8 * (uint64_t)record.second));
        break;
      case SPICESQ_RECORD_SCRIPT:
        TRY(set(SPICESQ_REG_SCRIPT_BEAT, record.first));
        TRY(set(SPICESQ_REG_SCRIPT_VALUES, record.second));
        TRY(await_idle(&status));
        break;
      case SPICESQ_RECORD_POINTS:
        TRY(next_value(&words));
        if (words != SPICESQ_POINT_WORDS) return "host/run.bin is of another circuit than the header";
        if (spicesq_board_read_file(point_bytes, sizeof point_bytes)) return BAD_FILE;
        pass_point_on();
        break;
      case SPICESQ_RECORD_RUN:
      case SPICESQ_RECORD_END:
        return NULL;
      default:
        return "host/run.bin has a record of an unknown kind";
    }
  }
}

static const char *require_register(unsigned offset, uint32_t wanted, const char *name) {
  uint32_t found;
  TRY(get(offset, &found));
  if (found == wanted) return NULL;
  snprintf(message, sizeof message, "the chip's %s reads 0x%08lX, not 0x%08lX: it is not the one that was exported", name,
           (unsigned long)found, (unsigned long)wanted);
  return message;
}

const char *spicesq_load(void) {
  unsigned channel;
  TRY(next_record());
  if (record.kind != SPICESQ_RUN_MAGIC || record.first != SPICESQ_RUN_VERSION || record.second != SPICESQ_MACHINE)
    return "host/run.bin is not the file that was exported with this driver";
  TRY(require_register(SPICESQ_REG_ID, SPICESQ_ID, "ID"));
  TRY(require_register(SPICESQ_REG_VERSION, SPICESQ_VERSION, "VERSION"));
  TRY(require_register(SPICESQ_REG_MACHINE, SPICESQ_MACHINE, "MACHINE"));
  TRY(stop_earlier_run());
  TRY(set(SPICESQ_REG_CONTROL, SPICESQ_CONTROL_CLEAR));
  TRY(set(SPICESQ_REG_IRQ_ENABLE, SPICESQ_IRQ_CAUSES));
  for (channel = 0; channel < SPICESQ_DRAM_CHANNELS; channel++) {
    uint64_t base = spicesq_board_dram_base(channel);
    if (base % 4096 != 0) return "the base of a DRAM channel is no multiple of 4096";
    TRY(set(SPICESQ_REG_DRAM_CHANNEL, channel));
    TRY(set(SPICESQ_REG_DRAM_BASE, (uint32_t)base));
    TRY(set(SPICESQ_REG_DRAM_BASE + 4, (uint32_t)(base >> 32)));
  }
  TRY(set(SPICESQ_REG_RING_BEAT, SPICESQ_RING_BEAT));
  TRY(set(SPICESQ_REG_RING_POINTS, SPICESQ_RING_POINTS));
  taken = 0;
  return load_up_to_start();
}

static const char *unforeseen(uint32_t status, double time) {
  const char *cause = status & SPICESQ_STATUS_BAD_PIVOT        ? "needs new pivots"
                      : status & SPICESQ_STATUS_NO_CONVERGENCE ? "found no convergence"
                      : status & SPICESQ_STATUS_ALARM          ? "was stopped by a model"
                      : status & SPICESQ_STATUS_DONE           ? "needs the next values of a source or a delay"
                                                               : "was paused or reset";
  snprintf(message, sizeof message,
           "the chip %s at %g s, and host/run.bin has nothing for that stop: export the deck as it is now, or run it with driveDeck",
           cause, time);
  return message;
}

const char *spicesq_run(void) {
  if (record.kind != SPICESQ_RECORD_RUN) return "the chip is not loaded";
  while (record.kind == SPICESQ_RECORD_RUN) {
    uint32_t status, points;
    unsigned char foreseen[12];
    double time, stop_time, trial_time;
    record.kind = SPICESQ_RECORD_END;
    if (spicesq_board_read_file(foreseen, sizeof foreseen)) return BAD_FILE;
    TRY(set(SPICESQ_REG_CONTROL, SPICESQ_CONTROL_START));
    TRY(await_idle(&status));
    TRY(get(SPICESQ_REG_POINTS, &points));
    TRY(spicesq_read_word(SPICESQ_WORD_TIME, &time));
    TRY(spicesq_read_word(SPICESQ_WORD_STOP_TIME, &stop_time));
    if (status == SPICESQ_STATUS_DONE && time >= stop_time) return NULL;

    /* What follows in the file suits only the very stop that the export met. */
    TRY(spicesq_read_word(SPICESQ_WORD_TRIAL_TIME, &trial_time));
    if (status != record.first || points != record.second || trial_time != value_of(number_at(foreseen + 4, 8)))
      return unforeseen(status, trial_time);
    TRY(load_up_to_start());
    if (record.kind == SPICESQ_RECORD_END) return unforeseen(status, trial_time);
  }
  return NULL;
}
