/* Randomized Kaczmarz as a plain loop: the limit that the compiled kernel is held against. */
#include <stdint.h>

static inline double uniform(uint64_t *state) { /* xorshift64* */
    *state ^= *state >> 12;
    *state ^= *state << 25;
    *state ^= *state >> 27;
    return (double)((*state * 0x2545F4914F6CDD1DULL) >> 11) * 0x1p-53;
}

/* Takes `steps` steps on each of the `trials` rows of x. The rows of A have unit length, and are drawn by
 * the alias table (edges, alias). */
void kaczmarz(long m, long n, long trials, long steps, const double *restrict A, const double *restrict b,
              const double *restrict edges, const long *restrict alias, uint64_t seed, double *restrict x) {
    for (long trial = 0; trial < trials; trial++, x += n) {
        for (long step = 0; step < steps; step++) {
            double position = uniform(&seed) * m;
            long cell = (long)position;
            long i = position < edges[cell] ? cell : alias[cell];
            const double *row = A + i * n;
            double residual = -b[i];
            for (long j = 0; j < n; j++) residual += row[j] * x[j];
            for (long j = 0; j < n; j++) x[j] -= residual * row[j];
        }
    }
}
