/*
 * PortAudio's callback: it drains the last ring on the driver's own thread, whatever JavaScript is doing, and fills any
 * lack with silence. It calls nothing, so it builds for any system with no SDK.
 */
typedef unsigned long long Count;
typedef unsigned int Word;

/* last-ring.ts names the same fields in the same order. Counts are of frames. */
typedef struct {
  Count written, taken;
  /* The silence that has followed the last frame taken. */
  Count padded;
  Count gaps;
  Count capacity, channels, sample_bytes;
  /* The next DoP marker, or 0 for PCM. */
  Count marker;
  const Word *words;
} Ring;

enum { CONTINUE = 0, DEVICE_RAN_DRY = 4, DSD_SILENCE = 0x696900 };

#define LOAD(field) __atomic_load_n(&(field), __ATOMIC_SEQ_CST)
#define STORE(field, value) __atomic_store_n(&(field), value, __ATOMIC_SEQ_CST)

#ifdef _WIN32
__declspec(dllexport)
#endif
int onebit_drain(const void *input, unsigned char *output, unsigned long frames, const void *times,
                 unsigned long status, Ring *ring) {
  (void)input, (void)times;
  const Count taken = ring->taken, waiting = LOAD(ring->written) - taken, music = waiting < frames ? waiting : frames;
  const Count channels = ring->channels, capacity = ring->capacity, width = ring->sample_bytes;
  Word marker = (Word)ring->marker;
  for (Count frame = 0, at = taken % capacity; frame < frames; frame++) {
    for (Count channel = 0; channel < channels; channel++) {
      Word word = frame < music ? ring->words[at * channels + channel] : marker ? DSD_SILENCE : 0;
      /* Silence of an odd length would leave the sender's markers out of step, so all are stamped again. */
      if (marker) word = marker << 24 | (word & 0xFFFF00);
      if (width == 4) *output++ = (unsigned char)word;
      if (width >= 3) *output++ = (unsigned char)(word >> 8);
      *output++ = (unsigned char)(word >> 16);
      *output++ = (unsigned char)(word >> 24);
    }
    if (marker) marker ^= 0xFF;
    if (++at == capacity) at = 0;
  }
  ring->marker = marker;
  const Count padded = music ? 0 : ring->padded;
  if ((music < frames && padded == 0) || status & DEVICE_RAN_DRY) STORE(ring->gaps, ring->gaps + 1);
  STORE(ring->padded, padded + frames - music);
  STORE(ring->taken, taken + music);
  return CONTINUE;
}
