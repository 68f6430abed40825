/* The part of mac.c that stands in for PortAudio 19.7.0 on CoreAudio. Its ring starts full, and empties when polled. */

typedef struct {
  unsigned long size;
  int host_api;
  unsigned long version, flags;
  void *map;
  unsigned long map_size;
} MacInfo;
typedef struct { int device, channels; unsigned long format; double latency; const MacInfo *info; } Parameters;

static struct { int version; double input_latency, output_latency, rate; } stream_info;
static long ring_frames, ring_room;
static int is_started;

static int device_index(int place) {
  for (int index = 0; index < DEVICES; index++)
    if (is_there(index) && place-- == 0) return index;
  return -1;
}

static int open_stream(void *host, void **stream, const Parameters *input, const Parameters *output, double rate,
                       unsigned long frames, unsigned long flags, void *callback, void *data) {
  const MacInfo *info = output->info;
  if (info->size != sizeof *info || info->host_api != 5 || info->version != 1) return -9984;
  opened = device_index(output->device);
  note("open %s at %g, format %lu, flags %lu and %lu", devices[opened].uid, rate, output->format, flags, info->flags);
  if (drifts_on_open) stand_in_set("bits", 16);
  for (ring_frames = 1; ring_frames < 2 * output->latency * rate || ring_frames < 3 * DEVICE_FRAMES;)
    ring_frames *= 2;
  ring_room = 0;
  stream_info.output_latency = (ring_frames + DEVICE_FRAMES) / rate;
  stream_info.rate = rate;
  return *stream = &stream_info, 0;
}

/* Laid out as PortAudio's own struct for a host API. */
static struct {
  unsigned long first_device;
  struct { int version, type; const char *name; int devices, default_input, default_output; } info;
  void *device_infos, *terminate, *open_stream;
} host_api = {.open_stream = open_stream};

int Pa_OpenStream(void **stream, const Parameters *input, const Parameters *output, double rate, unsigned long frames,
                  unsigned long flags, void *callback, void *data) {
  return rate > 384000 ? -9997 : open_stream(&host_api, stream, input, output, rate, frames, flags, callback, data);
}

const void *Pa_GetDeviceInfo(int place) {
  static struct { int version; const char *name; int host_api, inputs, outputs; double rest[5]; } info = {.outputs = 2};
  return info.name = devices[device_index(place)].name, &info;
}

int Pa_WriteStream(void *stream, const void *bytes, unsigned long frames) {
  if (!is_started || (long)frames > ring_room) abort();
  ring_room -= frames;
  memcpy(written + written_bytes, bytes, 8 * frames);
  return written_bytes += 8 * frames, 0;
}

long Pa_GetStreamWriteAvailable(void *stream) {
  long room = ring_room;
  if (is_there(opened)) ring_room += ring_frames / 8;
  if (ring_room > ring_frames) ring_room = ring_frames;
  return room;
}

int Pa_GetVersion(void) { return 0x130700; }
const char *Pa_GetVersionText(void) { return "stand-in"; }
int Pa_Initialize(void) { return initialise_count++, 0; }
int Pa_Terminate(void) { return initialise_count--, 0; }
int Pa_HostApiTypeIdToHostApiIndex(int type) { return type == 5 ? 0 : -9979; }
const void *Pa_GetHostApiInfo(int index) { return &host_api.info; }
int Pa_GetDeviceCount(void) { return DEVICES - unplugged; }
const void *Pa_GetStreamInfo(void *stream) { return &stream_info; }
uint32_t PaMacCore_GetStreamOutputDevice(void *stream) { return FIRST_DEVICE + opened; }
int Pa_StartStream(void *stream) { return note("start"), is_started = 1, 0; }
int Pa_AbortStream(void *stream) { return note("stop"), is_started = 0; }
int Pa_IsStreamStopped(void *stream) { return !is_started; }
int Pa_CloseStream(void *stream) { return note("close"), 0; }
long Pa_GetStreamReadAvailable(void *stream) { return -9975; }
int Pa_ReadStream(void *stream, void *bytes, unsigned long frames) { return -9975; }
const char *Pa_GetErrorText(int code) { return "refused by the stand-in"; }
const void *Pa_GetLastHostErrorInfo(void) { return scratch; }
