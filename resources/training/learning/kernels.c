// The hot loops of training, as a Node.js addon. They are in C for the bfloat16 dot product of AVX-512, which is ten times
// as fast as WebAssembly; other processors get the same sums from floats. kernels.ts describes each function.
#include <node_api.h>
#include <stdint.h>
#include <stdlib.h>
#ifdef __AVX512BF16__
#include <immintrin.h>
#define LANES 16
#else
#define LANES 8
#endif

/** The channels that lie side by side. */
#define GROUP 16
#define INLINE static inline __attribute__((always_inline))
#define UNROLLED _Pragma("GCC unroll 32")

typedef uint16_t bfloat;
typedef float floats __attribute__((vector_size(4 * LANES), aligned(4), may_alias));
typedef uint32_t pairs __attribute__((vector_size(4 * LANES), aligned(4), may_alias));
typedef bfloat bfloats __attribute__((vector_size(2 * LANES), aligned(2), may_alias));
typedef uint32_t pair __attribute__((may_alias));

/** A typed array and its length, a number, or nothing. */
typedef struct {
  void *data;
  size_t length;
  double number;
} Argument;

INLINE floats widened(const bfloat *values) { return (floats)(__builtin_convertvector(*(bfloats *)values, pairs) << 16); }
INLINE void narrow(bfloat *to, floats values) { *(bfloats *)to = __builtin_convertvector(((pairs)values + 0x8000) >> 16, bfloats); }
INLINE bfloat rounded(float value) { return (*(pair *)&value + 0x8000) >> 16; }

/** The values where `sign` is positive, and a share of them elsewhere. */
INLINE floats leaky(floats values, floats sign, float leak) {
  pairs positive = (pairs)(sign > 0);
  return (floats)(((pairs)values & positive) | ((pairs)(values * leak) & ~positive));
}

#ifdef __AVX512BF16__

/** Each lane of the sum, plus the dot product of that lane's pair with one other pair. */
INLINE floats dot(floats sum, pairs lanes, uint32_t other) {
  return (floats)_mm512_dpbf16_ps((__m512)sum, (__m512bh)lanes, (__m512bh)((pairs){0} + other));
}

/** Twelve places and `width` groups at a time, which fills the registers with sums. */
INLINE void convolveBy(const int width, const Argument *a) {
  enum { PLACES = 12 };
  const int32_t *sourcePlaces = a[0].data, *runs = a[1].data, *targetPlaces = a[3].data, *groups = a[4].data;
  const long runPairs = a[2].number / 2, groupPairs = a[1].length * runPairs;
  const bfloat *source = a[5].data, *skip = a[7].data;
  bfloat *target = a[6].data;
  const floats *biases = a[9].data;
  const float leak = a[10].number;
  for (size_t group = 0; group < a[4].length; group += width) {
    for (size_t first = 0; first < a[0].length; first += PLACES) {
      floats sums[PLACES][2];
      const pair *from[PLACES];
      UNROLLED for (int p = 0; p < PLACES; p++) {
        from[p] = (pair *)(source + sourcePlaces[first + p]);
        UNROLLED for (int g = 0; g < width; g++) {
          sums[p][g] = biases ? biases[group + g] : (floats){0};
          if (skip) sums[p][g] += widened(skip + targetPlaces[first + p] + groups[group + g]);
        }
      }
      const pairs *weights = (pairs *)a[8].data + group * groupPairs;
      for (size_t run = 0; run < a[1].length; run++) {
        for (long at = runs[run] / 2, end = at + runPairs; at < end; at++, weights++) {
          UNROLLED for (int p = 0; p < PLACES; p++) {
            UNROLLED for (int g = 0; g < width; g++) sums[p][g] = dot(sums[p][g], weights[g * groupPairs], from[p][at]);
          }
        }
      }
      UNROLLED for (int p = 0; p < PLACES; p++) {
        UNROLLED for (int g = 0; g < width; g++)
          narrow(target + targetPlaces[first + p] + groups[group + g], leaky(sums[p][g], sums[p][g], leak));
      }
    }
  }
}

static void convolve(const Argument *a) { a[4].length % 2 ? convolveBy(1, a) : convolveBy(2, a); }

/** `rows` inputs and `width` groups at a time, over as many places as the cache holds. */
INLINE void correlateBy(const int rows, const int width, const Argument *a) {
  enum { CHUNK = 108 };
  const int32_t *sourcePlaces = a[0].data, *runs = a[1].data, *targetPlaces = a[3].data, *groups = a[4].data;
  const long runLength = a[2].number, groupCount = a[4].length, inputs = a[1].length * runLength;
  const pair *source = a[5].data, *errors = a[6].data;
  floats *gradient = a[7].data;
  const uint32_t ones = 0x3f803f80;
  for (size_t first = 0; first < a[0].length; first += CHUNK) {
    const size_t end = first + CHUNK < a[0].length ? first + CHUNK : a[0].length;
    for (long group = 0; group < groupCount; group += width) {
      for (long row = 0; row < inputs; row += rows) {
        floats sums[16][2], *to = gradient + row * groupCount + group;
        const pair *from = source + runs[row / runLength] + row % runLength;
        UNROLLED for (int r = 0; r < rows; r++) UNROLLED for (int g = 0; g < width; g++) sums[r][g] = to[r * groupCount + g];
        for (size_t p = first; p < end; p++) {
          UNROLLED for (int g = 0; g < width; g++) {
            const pairs error = *(pairs *)(errors + targetPlaces[p] + groups[group + g]);
            UNROLLED for (int r = 0; r < rows; r++) sums[r][g] = dot(sums[r][g], error, from[sourcePlaces[p] + r]);
          }
        }
        UNROLLED for (int r = 0; r < rows; r++) UNROLLED for (int g = 0; g < width; g++) to[r * groupCount + g] = sums[r][g];
      }
    }
    for (size_t p = first; p < end; p++) {
      floats *biases = gradient + inputs * groupCount;
      for (long g = 0; g < groupCount; g++) biases[g] = dot(biases[g], *(pairs *)(errors + targetPlaces[p] + groups[g]), ones);
    }
  }
}

static void correlate(const Argument *a) {
  if (a[4].length % 2 == 0) correlateBy(8, 2, a);
  else if ((long)a[2].number % 16) correlateBy(8, 1, a);
  else correlateBy(16, 1, a);
}

#else

/** Room for floats, which the next call for the same operand uses again. */
static float *roomFor(int operand, size_t count) {
  static float *rooms[2];
  static size_t counts[2];
  if (count > counts[operand]) {
    free(rooms[operand]);
    rooms[operand] = aligned_alloc(64, 64 * (count / 16 + 1));
    counts[operand] = count;
  }
  return rooms[operand];
}

/** Widens pairs `run` at a time: first the lower halves of a run, then its upper ones. */
INLINE const float *unpaired(int operand, const pair *both, size_t count, size_t run) {
  pair *restrict bits = (pair *)roomFor(operand, 2 * count);
  for (size_t first = 0; first < count; first += run) {
    for (size_t at = 0; at < run; at++) {
      bits[2 * first + at] = both[first + at] << 16;
      bits[2 * first + run + at] = both[first + at] & 0xffff0000;
    }
  }
  return (float *)bits;
}

/** Six places and one group at a time, which fills the sixteen registers of AVX2. */
static void convolve(const Argument *a) {
  enum { PLACES = 6 };
  const int32_t *sourcePlaces = a[0].data, *runs = a[1].data, *targetPlaces = a[3].data, *groups = a[4].data;
  const long runLength = a[2].number, inputs = a[1].length * runLength;
  const float *source = unpaired(0, a[5].data, a[5].length / 2, 1);
  const floats *allWeights = (floats *)unpaired(1, a[8].data, a[4].length * inputs * GROUP / 2, GROUP);
  const bfloat *skip = a[7].data;
  bfloat *target = a[6].data;
  const floats *biases = a[9].data;
  const float leak = a[10].number;
  for (size_t group = 0; group < a[4].length; group++) {
    for (size_t first = 0; first < a[0].length; first += PLACES) {
      // The last place is repeated as padding, and the target may be its own skip.
      if (first && targetPlaces[first] == targetPlaces[first - 1]) break;
      floats sums[PLACES][2];
      UNROLLED for (int p = 0; p < PLACES; p++) {
        UNROLLED for (int h = 0; h < 2; h++) {
          sums[p][h] = biases ? biases[2 * group + h] : (floats){0};
          if (skip) sums[p][h] += widened(skip + targetPlaces[first + p] + groups[group] + LANES * h);
        }
      }
      const float *from[PLACES];
      UNROLLED for (int p = 0; p < PLACES; p++) from[p] = source + sourcePlaces[first + p];
      const floats *weights = allWeights + 2 * group * inputs;
      for (size_t run = 0; run < a[1].length; run++) {
        for (long at = runs[run], end = at + runLength; at < end; at++, weights += 2) {
          UNROLLED for (int p = 0; p < PLACES; p++) UNROLLED for (int h = 0; h < 2; h++) sums[p][h] += weights[h] * from[p][at];
        }
      }
      UNROLLED for (int p = 0; p < PLACES; p++) {
        UNROLLED for (int h = 0; h < 2; h++)
          narrow(target + targetPlaces[first + p] + groups[group] + LANES * h, leaky(sums[p][h], sums[p][h], leak));
      }
    }
  }
}

/** Four inputs and one group at a time, over as many places as the cache holds. */
static void correlate(const Argument *a) {
  enum { CHUNK = 54, ROWS = 4 };
  const int32_t *sourcePlaces = a[0].data, *runs = a[1].data, *targetPlaces = a[3].data, *groups = a[4].data;
  const long runLength = a[2].number, groupCount = a[4].length, inputs = a[1].length * runLength;
  const float *source = unpaired(0, a[5].data, a[5].length, 1);
  const pair *errors = a[6].data;
  floats *gradient = a[7].data;
  for (size_t first = 0; first < a[0].length; first += CHUNK) {
    const int count = first + CHUNK < a[0].length ? CHUNK : a[0].length - first;
    for (long group = 0; group < groupCount; group++) {
      // By place, example and half of the group.
      floats near[CHUNK][2][2], *biases = gradient + 2 * (inputs * groupCount + group);
      for (int p = 0; p < count; p++) {
        for (int h = 0; h < 2; h++) {
          const pairs both = *(pairs *)(errors + targetPlaces[first + p] + groups[group] + LANES * h);
          biases[h] += (near[p][0][h] = (floats)(both << 16)) + (near[p][1][h] = (floats)(both & 0xffff0000));
        }
      }
      for (long row = 0; row < inputs; row += ROWS) {
        floats sums[ROWS][2], *to = gradient + 2 * (row * groupCount + group);
        const float *from = source + 2 * (runs[row / runLength] + row % runLength);
        UNROLLED for (int r = 0; r < ROWS; r++) UNROLLED for (int h = 0; h < 2; h++) sums[r][h] = to[2 * r * groupCount + h];
        for (int p = 0; p < count; p++) {
          const float *values = from + 2 * (long)sourcePlaces[first + p];
          UNROLLED for (int e = 0; e < 2; e++) {
            UNROLLED for (int r = 0; r < ROWS; r++) UNROLLED for (int h = 0; h < 2; h++) sums[r][h] += near[p][e][h] * values[2 * r + e];
          }
        }
        UNROLLED for (int r = 0; r < ROWS; r++) UNROLLED for (int h = 0; h < 2; h++) to[2 * r * groupCount + h] = sums[r][h];
      }
    }
  }
}

#endif

static void unrectify(const Argument *a) {
  bfloat *errors = a[0].data, *skipErrors = a[2].data;
  for (size_t at = 0; at < a[0].length; at += LANES) {
    floats error = leaky(widened(errors + at), widened((bfloat *)a[1].data + at), a[3].number);
    narrow(errors + at, error);
    if (skipErrors) narrow(skipErrors + at, widened(skipErrors + at) + error);
  }
}

static void interleave(const Argument *a) {
  const size_t half = a[1].length / 2;
  const bfloat *restrict values = a[1].data;
  uint32_t *restrict both = a[0].data;
  for (size_t at = 0; at < half; at++) both[at] = values[at] | (uint32_t)values[half + at] << 16;
}

static void pack(const Argument *a) {
  for (size_t at = 0; at < a[0].length; at++) ((bfloat *)a[0].data)[at] = rounded(((float *)a[1].data)[((int32_t *)a[2].data)[at]]);
}

static void widen(const Argument *a) {
  const size_t length = a[1].length;
  const int8_t *restrict bytes = a[1].data;
  bfloat *restrict values = a[0].data;
  const float scale = a[2].number;
  for (size_t at = 0; at < length; at++) values[at] = rounded(scale * bytes[at]);
}

static void multiply(const Argument *a) {
  const long width = a[3].number / LANES, rows = a[0].length / LANES / width, depth = a[1].length / rows;
  const long perRow = a[4].number ? 1 : depth, perTerm = a[4].number ? rows : 1;
  const float *left = a[1].data;
  const floats *right = a[2].data;
  for (long row = 0; row < rows; row += 8) {
    for (long column = 0; column < width; column++) {
      floats sums[8] = {0};
      for (long term = 0; term < depth; term++) {
        UNROLLED for (int r = 0; r < 8; r++) sums[r] += left[(row + r) * perRow + term * perTerm] * right[term * width + column];
      }
      UNROLLED for (int r = 0; r < 8; r++) ((floats *)a[0].data)[(row + r) * width + column] = sums[r];
    }
  }
}

static napi_value call(napi_env env, napi_callback_info info) {
  napi_value values[11];
  Argument arguments[11] = {0};
  size_t count = 11;
  void *kernel;
  napi_get_cb_info(env, info, &count, values, NULL, &kernel);
  for (size_t at = 0; at < count; at++) {
    Argument *a = arguments + at;
    if (napi_get_value_double(env, values[at], &a->number) != napi_ok)
      napi_get_typedarray_info(env, values[at], NULL, &a->length, &a->data, NULL, NULL);
  }
  ((void (*)(const Argument *))kernel)(arguments);
  return NULL;
}

NAPI_MODULE_INIT() {
#define KERNEL(name) {#name, NULL, call, NULL, NULL, NULL, napi_default, name}
  napi_property_descriptor kernels[] = {KERNEL(convolve), KERNEL(correlate), KERNEL(unrectify), KERNEL(interleave),
                                        KERNEL(pack),     KERNEL(widen),     KERNEL(multiply)};
  napi_define_properties(env, exports, sizeof kernels / sizeof *kernels, kernels);
  return exports;
}
