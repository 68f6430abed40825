/*
 * A stand-in for an ASIO driver: a COM DLL that switches its double buffer by the clock and records what it plays.
 * It shares no declaration with the host, so that a wrong slot or offset there cannot hide.
 *
 * STAND_IN_FOLDER  receives calls.txt, and played.raw with the channels interleaved sample by sample
 * STAND_IN_PCM     the PCM sample type (default 18), and STAND_IN_DSD the DSD one (default 33; 0 for none)
 * STAND_IN_HABIT   crash-init, crash, hang, hang-stop, reset, resets, wrong-rate, slow-start or counts-bytes
 *
 * Like real ones, it keeps its mode from one program to the next, in a file named dsd, and names no PCM rate in DSD.
 * Under its second class id it hangs as it loads if STAND_IN_SECOND is set, and is otherwise not there.
 */
#include <stdint.h>
#include <stdio.h>
#include <windows.h>

enum { CHANNELS = 4, REFUSED = -1000, DONE = 0x3F4847A0 };

static struct { void *on_switch, *on_rate, *on_message, *on_timed_switch; } host;
static uint8_t *halves[CHANNELS][2];
static long channel_count, buffer_samples;
static double rate = 44100;
static int is_dsd;
static volatile LONG is_running;
static HANDLE thread;

static long setting(const char *name, long fallback) { return getenv(name) ? atol(getenv(name)) : fallback; }
static int has_habit(const char *name) { return getenv("STAND_IN_HABIT") && !strcmp(getenv("STAND_IN_HABIT"), name); }
static long sample_type(void) { return is_dsd ? setting("STAND_IN_DSD", 33) : setting("STAND_IN_PCM", 18); }
static long buffer_bits(void) { return buffer_samples * (is_dsd && has_habit("counts-bytes") ? 8 : 1); }
static void crash(void) { *(volatile int *)NULL = 0; }

static FILE *open_record(const char *name, const char *mode) {
  char path[1024];
  snprintf(path, sizeof path, "%s/%s", getenv("STAND_IN_FOLDER"), name);
  return fopen(path, mode);
}

static int has_record(const char *name) {
  FILE *file = open_record(name, "rb");
  return file && !fclose(file);
}

static void note(const char *call) {
  FILE *log = open_record("calls.txt", "ab");
  fprintf(log, "%s\n", call);
  fclose(log);
}

static DWORD WINAPI run(void *unused) {
  long type = sample_type(), width = type >= 32 ? 1 : type == 16 ? 2 : type == 17 ? 3 : type == 20 ? 8 : 4;
  long units = type == 32 || type == 33 ? buffer_bits() / 8 : buffer_samples;
  uint8_t *interleaved = malloc(units * channel_count * width);
  FILE *record = open_record("played.raw", "ab");
  if (has_habit("slow-start")) Sleep(4000);
  for (long count = 0, half = 0; is_running; count++, half ^= 1) {
    if (count == 20 && has_habit("crash")) crash();
    if (count == 5 && has_habit("hang")) Sleep(INFINITE);
    if (count == 5 && (has_habit("resets") || (has_habit("reset") && !has_record("was reset")))) {
      fclose(open_record("was reset", "wb"));
      ((long (*)(long, long, void *, void *))host.on_message)(3, 0, NULL, NULL);
    }
    /* The host fills one half while the other plays, whether or not that one was ever filled. */
    ((void (*)(long, long))host.on_switch)(half, 1);
    uint8_t *to = interleaved;
    for (long unit = 0; unit < units; unit++)
      for (long channel = 0; channel < channel_count; channel++, to += width)
        memcpy(to, halves[channel][half ^ 1] + unit * width, width);
    fwrite(interleaved, 1, to - interleaved, record);
    fflush(record);
    /* It never hurries to catch up, so a busy machine only makes it slow. */
    Sleep(1000.0 * buffer_bits() / rate);
  }
  fclose(record);
  return (DWORD)(uintptr_t)unused;
}

static long query(void *self, void *id, void **out) { return *out = self, (void)id, S_OK; }
static long one(void) { return 1; }
static long not_present(void) { return REFUSED; }

static long init(void) {
  if (has_habit("crash-init")) crash();
  printf("A driver may print what it likes, with no line end");
  fflush(stdout);
  /* On Windows this question waits behind any read that is pending on the pipe. Wine answers it. */
  if (GetFileType(GetStdHandle(STD_INPUT_HANDLE)) == FILE_TYPE_PIPE) Sleep(INFINITE);
  FILE *mode = open_record("dsd", "rb");
  is_dsd = mode && fgetc(mode) == '1';
  if (mode) fclose(mode);
  note("init");
  return 1;
}

static long start(void) {
  note("start");
  is_running = 1;
  thread = CreateThread(NULL, 0, run, NULL, 0, NULL);
  return 0;
}

static long stop(void) {
  if (has_habit("hang-stop")) Sleep(INFINITE);
  is_running = 0;
  WaitForSingleObject(thread, INFINITE);
  note("stop");
  return 0;
}

static long get_channels(void *self, long *inputs, long *outputs) { return *inputs = 0, *outputs = CHANNELS, 0; }

/* An odd count of frames, so that silence can put DoP markers out of step. */
static long get_buffer_size(void *self, long *least, long *most, long *preferred, long *step) {
  *least = *most = *preferred = ((long)(rate / (is_dsd ? 400 : 50)) | 1) * (is_dsd ? 8 : 1);
  if (is_dsd && has_habit("counts-bytes")) *least = *most = *preferred = 8192;
  return *step = 0;
}

static long can_rate(void *self, double asked) {
  for (long times = is_dsd ? 64 : 1; times <= (is_dsd ? 256 : 8); times *= 2)
    if (asked == 44100 * times || asked == 48000 * times) return 0;
  return -995;
}

static long get_rate(void *self, double *out) { return *out = rate, 0; }

static long set_rate(void *self, double asked) {
  if (can_rate(self, asked)) return -995;
  note("set rate");
  if (!has_habit("wrong-rate")) rate = asked;
  return 0;
}

static long get_channel_info(void *self, long *info) { return info[4] = sample_type(), 0; }

static long create_buffers(void *self, uint8_t *infos, long count, long samples, void *callbacks) {
  note("create buffers");
  memcpy(&host, callbacks, sizeof host);
  channel_count = count, buffer_samples = samples;
  for (long index = 0; index < count; index++) {
    long channel = *(long *)(infos + 24 * index + 4);
    uint8_t *both = calloc(samples, 16);
    long apart = has_habit("counts-bytes") ? samples : 8 * samples;
    for (int half = 0; half < 2; half++)
      *(void **)(infos + 24 * index + 8 + 8 * half) = halves[channel][half] = both + half * apart;
  }
  return 0;
}

static long dispose_buffers(void) { return note("dispose buffers"), 0; }

static long future(void *self, long selector, long *format) {
  if (selector != 0x23111961 && selector != 0x23112004) return -998;
  if (*format == 1 && !setting("STAND_IN_DSD", 33)) return *format = -1, REFUSED;
  if (selector == 0x23111961) {
    is_dsd = *format;
    FILE *mode = open_record("dsd", "wb");
    fputc('0' + is_dsd, mode);
    fclose(mode);
    note(is_dsd ? "set DSD" : "set PCM");
  }
  return DONE;
}

static void *driver_table[24] = {
    [0] = query,     [1] = one,       [2] = one,           [3] = init,
    [7] = start,     [8] = stop,      [9] = get_channels,  [11] = get_buffer_size,
    [12] = can_rate, [13] = get_rate, [14] = set_rate,     [18] = get_channel_info,
    [22] = future,   [23] = not_present, [19] = create_buffers, [20] = dispose_buffers,
};
static void *driver = driver_table;

static long create_instance(void *self, void *outer, void *id, void **out) { return *out = &driver, S_OK; }
static void *factory_table[] = {query, one, one, create_instance, one};
static void *factory = factory_table;

HRESULT WINAPI DllGetClassObject(REFCLSID class_id, REFIID id, void **out) {
  if (class_id->Data1 == 2 && getenv("STAND_IN_SECOND")) Sleep(INFINITE);
  return class_id->Data1 == 2 ? CLASS_E_CLASSNOTAVAILABLE : (*out = &factory, S_OK);
}
