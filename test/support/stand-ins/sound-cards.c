/*
 * A stand-in for the kernel's sound control devices, preloaded beneath the real libasound.
 * STAND_IN_CARDS names a folder. Its file N, if there is one, describes card N: "id|name|components|PCM name|free".
 */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>
#include <sound/asound.h>

enum { DESCRIPTORS = 1024 };

/* One more than the card that a descriptor stands for. */
static int card_of[DESCRIPTORS];

static int open_card(const char *path, int flags, mode_t mode) {
  int (*real_open)(const char *, int, ...) = dlsym(RTLD_NEXT, "open");
  int card;
  char description[512];
  if (sscanf(path, "/dev/snd/controlC%d", &card) != 1) return real_open(path, flags, mode);
  snprintf(description, sizeof description, "%s/%d", getenv("STAND_IN_CARDS"), card);
  int descriptor = real_open(description, O_RDONLY);
  if (descriptor >= 0) card_of[descriptor] = card + 1;
  return descriptor;
}

int open(const char *path, int flags, ...) {
  va_list values;
  va_start(values, flags);
  mode_t mode = va_arg(values, mode_t);
  va_end(values);
  return open_card(path, flags, mode);
}

int open64(const char *, int, ...) __attribute__((alias("open")));
int __open_2(const char *path, int flags) { return open_card(path, flags, 0); }
int __open64_2(const char *path, int flags) { return open_card(path, flags, 0); }

int ioctl(int descriptor, unsigned long request, ...) {
  va_list values;
  va_start(values, request);
  void *argument = va_arg(values, void *);
  va_end(values);
  if (_IOC_TYPE(request) != 'U' || descriptor < 0 || descriptor >= DESCRIPTORS || !card_of[descriptor])
    return ((int (*)(int, unsigned long, ...))dlsym(RTLD_NEXT, "ioctl"))(descriptor, request, argument);

  char line[256] = {0}, *rest = line, *fields[5];
  if (pread(descriptor, line, sizeof line - 1, 0) < 0) return -1;
  for (int field = 0; field < 5; field++) fields[field] = strsep(&rest, "|");
  struct snd_ctl_card_info *card = argument;
  struct snd_pcm_info *pcm = argument;
  switch ((unsigned)request) {
  case SNDRV_CTL_IOCTL_PVERSION: *(int *)argument = SNDRV_CTL_VERSION; return 0;
  case SNDRV_CTL_IOCTL_PCM_NEXT_DEVICE: *(int *)argument = *(int *)argument < 0 ? 0 : -1; return 0;
  case SNDRV_CTL_IOCTL_CARD_INFO:
    *card = (struct snd_ctl_card_info){.card = card_of[descriptor] - 1};
    strcpy((char *)card->id, fields[0]);
    strcpy((char *)card->name, fields[1]);
    strcpy((char *)card->components, fields[2]);
    return 0;
  case SNDRV_CTL_IOCTL_PCM_INFO:
    if (pcm->stream != SNDRV_PCM_STREAM_PLAYBACK) break;
    strcpy((char *)pcm->name, fields[3]);
    pcm->subdevices_avail = atoi(fields[4]);
    return 0;
  }
  errno = ENOENT;
  return -1;
}
