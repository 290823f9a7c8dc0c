#include "base/digest.h"

#include "base/bytes.h"
#include "base/text.h"

#include <string.h>

enum { BLOCK_SIZE = 64, ROUNDS = 64, WORDS = 8 };

/* The fractions of the square roots, and of the cube roots, of the first primes. */
static const uint32_t START[WORDS] = {0x6a09e667, 0xbb67ae85, 0x3c6ef372, 0xa54ff53a,
                                      0x510e527f, 0x9b05688c, 0x1f83d9ab, 0x5be0cd19};
static const uint32_t ROUND_CONSTANTS[ROUNDS] = {
    0x428a2f98, 0x71374491, 0xb5c0fbcf, 0xe9b5dba5, 0x3956c25b, 0x59f111f1, 0x923f82a4, 0xab1c5ed5,
    0xd807aa98, 0x12835b01, 0x243185be, 0x550c7dc3, 0x72be5d74, 0x80deb1fe, 0x9bdc06a7, 0xc19bf174,
    0xe49b69c1, 0xefbe4786, 0x0fc19dc6, 0x240ca1cc, 0x2de92c6f, 0x4a7484aa, 0x5cb0a9dc, 0x76f988da,
    0x983e5152, 0xa831c66d, 0xb00327c8, 0xbf597fc7, 0xc6e00bf3, 0xd5a79147, 0x06ca6351, 0x14292967,
    0x27b70a85, 0x2e1b2138, 0x4d2c6dfc, 0x53380d13, 0x650a7354, 0x766a0abb, 0x81c2c92e, 0x92722c85,
    0xa2bfe8a1, 0xa81a664b, 0xc24b8b70, 0xc76c51a3, 0xd192e819, 0xd6990624, 0xf40e3585, 0x106aa070,
    0x19a4c116, 0x1e376c08, 0x2748774c, 0x34b0bcb5, 0x391c0cb3, 0x4ed8aa4a, 0x5b9cca4f, 0x682e6ff3,
    0x748f82ee, 0x78a5636f, 0x84c87814, 0x8cc70208, 0x90befffa, 0xa4506ceb, 0xbef9a3f7, 0xc67178f2};

static uint32_t rotated(uint32_t x, int bits)
{
    return x >> bits | x << (32 - bits);
}

static void absorb(uint32_t *state, const unsigned char *block)
{
    uint32_t w[ROUNDS];
    for (size_t t = 0; t < 16; t++) {
        w[t] = number_from_bytes(block + 4 * t, 4, true);
    }
    for (size_t t = 16; t < ROUNDS; t++) {
        w[t] = w[t - 16] + (rotated(w[t - 15], 7) ^ rotated(w[t - 15], 18) ^ w[t - 15] >> 3) +
               w[t - 7] + (rotated(w[t - 2], 17) ^ rotated(w[t - 2], 19) ^ w[t - 2] >> 10);
    }
    uint32_t v[WORDS]; /* the standard's a to h */
    memcpy(v, state, sizeof v);
    for (size_t t = 0; t < ROUNDS; t++) {
        const uint32_t t1 = v[7] + (rotated(v[4], 6) ^ rotated(v[4], 11) ^ rotated(v[4], 25)) +
                            ((v[4] & v[5]) ^ (~v[4] & v[6])) + ROUND_CONSTANTS[t] + w[t];
        const uint32_t t2 = (rotated(v[0], 2) ^ rotated(v[0], 13) ^ rotated(v[0], 22)) +
                            ((v[0] & v[1]) ^ (v[0] & v[2]) ^ (v[1] & v[2]));
        memmove(v + 1, v, sizeof v - sizeof v[0]);
        v[4] += t1;
        v[0] = t1 + t2;
    }
    for (size_t i = 0; i < WORDS; i++) {
        state[i] += v[i];
    }
}

/* The hash of `first_block`, unless that is NULL, followed by `bytes`. */
static Digest hash(const unsigned char *first_block, const unsigned char *bytes, size_t size)
{
    uint32_t state[WORDS];
    memcpy(state, START, sizeof state);
    const uint64_t bits = 8 * ((uint64_t)size + (first_block == NULL ? 0 : BLOCK_SIZE));
    if (first_block != NULL) {
        absorb(state, first_block);
    }
    for (; size >= BLOCK_SIZE; bytes += BLOCK_SIZE, size -= BLOCK_SIZE) {
        absorb(state, bytes);
    }
    unsigned char tail[2 * BLOCK_SIZE] = {0};
    memcpy(tail, bytes, size);
    tail[size] = 0x80;
    const size_t tail_size = size + sizeof bits < BLOCK_SIZE ? BLOCK_SIZE : sizeof tail;
    for (size_t i = 0; i < sizeof bits; i++) {
        tail[tail_size - 1 - i] = (unsigned char)(bits >> 8 * i);
    }
    for (size_t done = 0; done < tail_size; done += BLOCK_SIZE) {
        absorb(state, tail + done);
    }
    Digest digest;
    for (size_t i = 0; i < sizeof digest.bytes; i++) {
        digest.bytes[i] = (unsigned char)(state[i / 4] >> (24 - 8 * (i % 4)));
    }
    return digest;
}

Digest sha256(const void *bytes, size_t size)
{
    return hash(NULL, bytes, size);
}

Digest hmac_sha256(const char *key, const char *message)
{
    unsigned char inner[BLOCK_SIZE] = {0};
    unsigned char outer[BLOCK_SIZE];
    const size_t key_size = strlen(key);
    const Digest shortened = sha256(key, key_size);
    if (key_size > BLOCK_SIZE) {
        memcpy(inner, shortened.bytes, sizeof shortened.bytes);
    }
    for (size_t i = 0; i < BLOCK_SIZE; i++) {
        const unsigned char byte =
            key_size <= BLOCK_SIZE && i < key_size ? (unsigned char)key[i] : inner[i];
        inner[i] = byte ^ 0x36;
        outer[i] = byte ^ 0x5C;
    }
    const Digest first = hash(inner, (const unsigned char *)message, strlen(message));
    return hash(outer, first.bytes, sizeof first.bytes);
}

uint64_t digest_number(Digest digest)
{
    return (uint64_t)number_from_bytes(digest.bytes, 4, true) << 32 |
           number_from_bytes(digest.bytes + 4, 4, true);
}
