/*
 * A stand-in for a DAC's volume control, as an ALSA control plug-in: stereo, from -60 to 0 dB in steps of 1 dB, with a mute.
 * Its `file` holds "LEFT RIGHT ON", such as "-23 -23 1". A test plays the desktop by writing it.
 */
#include <alsa/asoundlib.h>
#include <alsa/control_external.h>

enum { VOLUME, SWITCH, CONTROLS, LOWEST = -60 };
static const char *NAMES[] = {"PCM Playback Volume", "PCM Playback Switch"};
static const unsigned DECIBELS[] = {SND_CTL_TLVT_DB_SCALE, 8, LOWEST * 100, 100};

struct control { snd_ctl_ext_t ext; char path[512]; };

static int load(snd_ctl_ext_t *ext, long state[3]) {
  FILE *file = fopen(((struct control *)ext)->path, "r");
  int fields = file ? fscanf(file, "%ld %ld %ld", state, state + 1, state + 2) : 0;
  if (file) fclose(file);
  return fields == 3 ? 0 : -EIO;
}

static int count(snd_ctl_ext_t *ext) { return CONTROLS; }

static int list(snd_ctl_ext_t *ext, unsigned offset, snd_ctl_elem_id_t *id) {
  snd_ctl_elem_id_set_interface(id, SND_CTL_ELEM_IFACE_MIXER);
  snd_ctl_elem_id_set_name(id, NAMES[offset]);
  return 0;
}

static snd_ctl_ext_key_t find(snd_ctl_ext_t *ext, const snd_ctl_elem_id_t *id) {
  return strcmp(snd_ctl_elem_id_get_name(id), NAMES[VOLUME]) ? SWITCH : VOLUME;
}

static int describe(snd_ctl_ext_t *ext, snd_ctl_ext_key_t key, int *type, unsigned *access, unsigned *values) {
  *type = key == VOLUME ? SND_CTL_ELEM_TYPE_INTEGER : SND_CTL_ELEM_TYPE_BOOLEAN;
  *access = SND_CTL_EXT_ACCESS_READWRITE | (key == VOLUME ? SND_CTL_EXT_ACCESS_TLV_READ : 0);
  *values = key == VOLUME ? 2 : 1;
  return 0;
}

static int range(snd_ctl_ext_t *ext, snd_ctl_ext_key_t key, long *min, long *max, long *step) {
  *min = 0, *max = -LOWEST, *step = 1;
  return 0;
}

static int get(snd_ctl_ext_t *ext, snd_ctl_ext_key_t key, long *values) {
  long state[3];
  if (load(ext, state) < 0) return -EIO;
  if (key == VOLUME) values[0] = state[0] - LOWEST, values[1] = state[1] - LOWEST;
  else values[0] = state[2];
  return 0;
}

static int set(snd_ctl_ext_t *ext, snd_ctl_ext_key_t key, long *values) {
  long state[3];
  char draft[520], *path = ((struct control *)ext)->path;
  if (load(ext, state) < 0) return -EIO;
  if (key == VOLUME) state[0] = values[0] + LOWEST, state[1] = values[1] + LOWEST;
  else state[2] = values[0];
  snprintf(draft, sizeof draft, "%s.new", path);
  FILE *file = fopen(draft, "w");
  fprintf(file, "%ld %ld %ld", state[0], state[1], state[2]);
  return fclose(file) || rename(draft, path) ? -EIO : 1;
}

static void release(snd_ctl_ext_t *ext) { free(ext); }
static int no_event(snd_ctl_ext_t *ext, snd_ctl_elem_id_t *id, unsigned *mask) { return -EAGAIN; }

static const snd_ctl_ext_callback_t CALLBACKS = {
    .close = release, .elem_count = count, .elem_list = list, .find_elem = find, .get_attribute = describe,
    .get_integer_info = range, .read_integer = get, .write_integer = set, .read_event = no_event};

SND_CTL_PLUGIN_DEFINE_FUNC(testvolume) {
  snd_config_t *node;
  const char *path;
  if (snd_config_search(conf, "file", &node) < 0 || snd_config_get_string(node, &path) < 0) return -EINVAL;
  struct control *control = calloc(1, sizeof *control);
  snprintf(control->path, sizeof control->path, "%s", path);
  control->ext = (snd_ctl_ext_t){.version = SND_CTL_EXT_VERSION, .poll_fd = -1, .callback = &CALLBACKS, .tlv.p = DECIBELS};
  int error = snd_ctl_ext_create(&control->ext, name, mode);
  if (error < 0) return free(control), error;
  *handlep = control->ext.handle;
  return 0;
}
SND_CTL_PLUGIN_SYMBOL(testvolume);
