/*
 * A stand-in for a USB Audio Class 2 DAC with XMOS's vendor id, served to the kernel's vhci-hcd as USB/IP.
 * Each stream goes to FOLDER/TIME_ALTERNATIVE_RATE.raw. Alternatives 1 and 2 are PCM, and 3 is native DSD.
 */
#define _GNU_SOURCE
#include <arpa/inet.h>
#include <poll.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <time.h>
#include <unistd.h>

enum { CLOCK = 41, FEATURE_UNIT = 10, RANGE = 2, STALL = -32, UNLINKED = -104, RATE_COUNT = 10 };
enum { UNLINK = 2, SUBMITTED = 3, UNLINK_DONE = 4 };
/* The words of a USB/IP header, each big-endian. */
enum { COMMAND, SEQUENCE, DIRECTION = 3, ENDPOINT, STATUS, LENGTH, PACKETS = 8, SETUP = 10, HEADER_WORDS = 12 };

#define ALTERNATIVE(number, bits, pcm, raw)                                      \
  9, 4, 1, number, 1, 1, 2, 0x20, 0,                       /* interface */       \
  16, 0x24, 1, 2, 0, 1, pcm, 0, 0, raw, 2, 3, 0, 0, 0, 0,  /* stereo stream */   \
  6, 0x24, 2, 1, 4, bits,                                  /* four-byte slots */ \
  7, 5, 1, 9, 0x08, 0x03, 1, 8, 0x25, 1, 0, 0, 0, 0, 0     /* endpoint */

static const uint8_t device[] = {18, 1, 0, 2, 0xef, 2, 1, 64, 0xb1, 0x20, 0x08, 0x30, 0, 1, 1, 2, 3, 1};
static uint8_t configuration[] = {
    9, 2, 0, 0, 2, 1, 0, 0xc0, 0,
    8, 11, 0, 2, 1, 0, 0x20, 0,
    9, 4, 0, 0, 0, 1, 1, 0x20, 0,
    9, 0x24, 1, 0, 2, 8, 64, 0, 0,
    8, 0x24, 10, CLOCK, 3, 7, 0, 0,
    17, 0x24, 2, 2, 1, 1, 0, CLOCK, 2, 3, 0, 0, 0, 0, 0, 0, 0,
    /* A volume and a mute for the whole, and for each channel. */
    18, 0x24, 6, FEATURE_UNIT, 2, 15, 0, 0, 0, 15, 0, 0, 0, 15, 0, 0, 0, 0,
    12, 0x24, 3, 20, 1, 3, 0, FEATURE_UNIT, CLOCK, 0, 0, 0,
    9, 4, 1, 0, 0, 1, 2, 0x20, 0,
    ALTERNATIVE(1, 32, 1, 0), ALTERNATIVE(2, 24, 1, 0), ALTERNATIVE(3, 32, 0, 0x80)};
static const uint32_t rates[RATE_COUNT] = {44100, 48000, 88200, 96000, 176400, 192000, 352800, 384000, 705600, 768000};

static int host, alternative;
static uint32_t rate = 48000;
static int16_t volume[3];
static uint8_t mute[3], data[1 << 18];
static const char *folder;
static FILE *take;

/* Audio is acknowledged when it would have been played, which is what paces the kernel. */
static struct reply { double due; int bytes; uint32_t words[HEADER_WORDS + 4 * 256]; } waiting[64];
static int waiting_count;
static double played_until;

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec + time.tv_nsec / 1e9;
}

static void receive(void *into, int bytes) {
  if (bytes && recv(host, into, bytes, MSG_WAITALL) != bytes) exit(0);
}

static int give(const void *from, int bytes) { return memcpy(data, from, bytes), bytes; }
static int exchange(int is_read, void *value, int bytes) { return is_read ? give(value, bytes) : (memcpy(value, data, bytes), bytes); }

static int descriptor(int kind, int index) {
  if (kind == 1) return give(device, sizeof device);
  configuration[2] = sizeof configuration & 0xff, configuration[3] = sizeof configuration >> 8;
  if (kind == 2) return give(configuration, sizeof configuration);
  if (kind != 3) return -1;
  if (index == 0) return give((uint8_t[]){4, 3, 9, 4}, 4);
  int bytes = 2;
  for (const char *text = (const char *[]){"", "XMOS", "Test DAC", "S1"}[index & 3]; *text; text++)
    data[bytes++] = *text, data[bytes++] = 0;
  return data[0] = bytes, data[1] = 3, bytes;
}

/* Gives the length of the answer, or -1 to stall. */
static int control(const uint8_t *setup) {
  int type = setup[0], request = setup[1], channel = setup[2] % 3, selector = setup[3], unit = setup[5];
  int is_read = type & 0x80;
  if (type == 0x80 && request == 6) return descriptor(selector, setup[2]);
  if (type == 1 && request == 11 && setup[4] == 1) {
    alternative = setup[2];
    if (take) fclose(take), take = NULL;
    return 0;
  }
  if (!(type & 0x60)) return is_read ? give("\0", 2) : 0;
  if (unit == CLOCK && selector == 2) return give("\1", 1);
  if (unit == CLOCK && request == RANGE) {
    give((uint16_t[]){RATE_COUNT}, 2);
    for (int each = 0; each < RATE_COUNT; each++) memcpy(data + 2 + 12 * each, (uint32_t[]){rates[each], rates[each], 0}, 12);
    return 2 + 12 * RATE_COUNT;
  }
  if (unit == CLOCK) return exchange(is_read, &rate, 4);
  if (unit != FEATURE_UNIT) return -1;
  if (selector == 1) return exchange(is_read, mute + channel, 1);
  return request == RANGE ? give((int16_t[]){1, -127 * 256, 0, 256}, 8) : exchange(is_read, volume + channel, 2);
}

static void forget(int index) { memmove(waiting + index, waiting + index + 1, (--waiting_count - index) * sizeof *waiting); }

static void play(const uint32_t *header, uint32_t *reply) {
  struct reply *next = &waiting[waiting_count];
  int packets = ntohl(header[PACKETS]);
  uint32_t *packet = next->words + HEADER_WORDS, total = 0;
  receive(packet, 16 * packets);
  if (!take) {
    char path[200];
    snprintf(path, sizeof path, "%s/%09.3f_%d_%u.raw", folder, now(), alternative, rate);
    take = fopen(path, "w");
  }
  /* Each packet is its offset, length, length done and status. */
  for (int each = 0; each < packets; each++, packet += 4) {
    total += fwrite(data + ntohl(packet[0]), 1, ntohl(packet[1]), take);
    packet[2] = packet[1], packet[3] = 0;
  }
  reply[LENGTH] = htonl(total), reply[PACKETS] = header[PACKETS];
  memcpy(next->words, reply, 4 * HEADER_WORDS);
  if (waiting_count++ == 0 && played_until < now()) played_until = now();
  next->bytes = 4 * HEADER_WORDS + 16 * packets;
  next->due = played_until += packets * 125e-6;
}

static void serve(void) {
  uint32_t header[HEADER_WORDS], reply[HEADER_WORDS] = {0};
  receive(header, sizeof header);
  reply[SEQUENCE] = header[SEQUENCE];
  if (ntohl(header[COMMAND]) == UNLINK) {
    reply[COMMAND] = htonl(UNLINK_DONE);
    for (int each = 0; each < waiting_count; each++)
      if (waiting[each].words[SEQUENCE] == header[STATUS]) reply[STATUS] = htonl(UNLINKED), forget(each);
    send(host, reply, sizeof reply, 0);
    return;
  }
  int is_read = ntohl(header[DIRECTION]), length = ntohl(header[LENGTH]);
  reply[COMMAND] = htonl(SUBMITTED);
  if (!is_read) receive(data, length);
  if (header[ENDPOINT]) return play(header, reply);
  int bytes = control((uint8_t *)(header + SETUP));
  if (bytes > length) bytes = length;
  reply[STATUS] = htonl(bytes < 0 ? STALL : 0), reply[LENGTH] = htonl(bytes < 0 ? 0 : is_read ? bytes : length);
  send(host, reply, sizeof reply, 0);
  if (is_read && bytes > 0) send(host, data, bytes, 0);
}

int main(int count, char **arguments) {
  int pair[2];
  if (count != 2 || socketpair(AF_UNIX, SOCK_STREAM, 0, pair) < 0) return 2;
  folder = arguments[1], host = pair[0];
  FILE *attach = fopen("/sys/devices/platform/vhci_hcd.0/attach", "w");
  /* Port, socket, device number, and high speed. */
  if (!attach || fprintf(attach, "0 %d 65538 3", pair[1]) < 0 || fclose(attach)) return perror("attach"), 1;
  close(pair[1]);
  for (;;) {
    while (waiting_count && waiting[0].due <= now()) send(host, waiting[0].words, waiting[0].bytes, 0), forget(0);
    double wait = waiting_count ? waiting[0].due - now() : 0.5;
    if (ppoll(&(struct pollfd){host, POLLIN, 0}, 1, &(struct timespec){0, wait > 0 ? wait * 1e9 : 0}, NULL) > 0) serve();
  }
}
