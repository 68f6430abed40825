/* The binary interface of a 64-bit ASIO driver, as far as playing needs it. */
#pragma once
#include <stdbool.h>
#include <stdint.h>

enum { DRIVER_OK = 0, DRIVER_EXTENSION_OK = 0x3F4847A0 };

enum { SET_IO_FORMAT = 0x23111961, CAN_DO_IO_FORMAT = 0x23112004 };
enum { IO_FORMAT_PCM = 0, IO_FORMAT_DSD = 1 };

enum { ASK_IF_SUPPORTED = 1, ASK_HOST_VERSION = 2, ASK_FOR_RESET = 3, ASK_FOR_RESYNC = 5, LATENCY_CHANGED = 6 };

enum {
  SAMPLE_INT16 = 16,
  SAMPLE_INT24 = 17,
  SAMPLE_INT32 = 18,
  SAMPLE_FLOAT32 = 19,
  SAMPLE_FLOAT64 = 20,
  SAMPLE_16_LOW_IN_32 = 24,
  SAMPLE_18_LOW_IN_32 = 25,
  SAMPLE_20_LOW_IN_32 = 26,
  SAMPLE_24_LOW_IN_32 = 27,
  SAMPLE_DSD_LSB_FIRST = 32,
  SAMPLE_DSD_MSB_FIRST = 33,
  SAMPLE_DSD_BIT_A_BYTE = 40,
};

#pragma pack(push, 4)
typedef struct {
  int32_t is_input, channel;
  void *halves[2];
} ChannelBuffers;

typedef struct {
  int32_t channel, is_input, is_active, group, sample_type;
  char name[32];
} ChannelInfo;

typedef struct {
  int32_t kind;
  char reserved[508];
} IoFormat;

typedef struct {
  void (*on_switch)(int32_t half, int32_t may_work_now);
  void (*on_rate_change)(double rate);
  int32_t (*on_message)(int32_t selector, int32_t value, void *message, double *option);
  void *(*on_timed_switch)(void *time, int32_t half, int32_t may_work_now);
} HostCallbacks;
#pragma pack(pop)

typedef struct Driver Driver;

/* The order is that of the driver's table. Methods that are never called have no type. */
typedef struct {
  void *query_interface, *add_reference;
  uint32_t (*release)(Driver *);
  int32_t (*init)(Driver *, void *window);
  void *name, *version;
  void (*error_message)(Driver *, char *text);
  int32_t (*start)(Driver *);
  int32_t (*stop)(Driver *);
  int32_t (*channels)(Driver *, int32_t *inputs, int32_t *outputs);
  void *latencies;
  int32_t (*buffer_sizes)(Driver *, int32_t *least, int32_t *most, int32_t *preferred, int32_t *step);
  int32_t (*takes_rate)(Driver *, double rate);
  int32_t (*rate)(Driver *, double *rate);
  int32_t (*set_rate)(Driver *, double rate);
  void *clock_sources, *set_clock_source, *position;
  int32_t (*channel_info)(Driver *, ChannelInfo *);
  int32_t (*create_buffers)(Driver *, ChannelBuffers *, int32_t count, int32_t samples, HostCallbacks *);
  int32_t (*dispose_buffers)(Driver *);
  void *control_panel;
  int32_t (*extension)(Driver *, int32_t selector, void *argument);
  int32_t (*output_ready)(Driver *);
} DriverMethods;

struct Driver {
  const DriverMethods *call;
};

/* Loads and initialises the driver, or reports why not and ends the process. */
Driver *driver_open(const char *class_id);
void driver_close(Driver *);
/* Asks about, or sets, PCM or DSD. */
bool driver_io_format(Driver *, int32_t selector, int32_t kind);
int32_t driver_output_count(Driver *);
/* Gives -1 if the driver will not say. */
int32_t driver_sample_type(Driver *, int32_t channel);
bool driver_is_in_dsd(Driver *);
