/* Sums of rows of bytes. kernel.h has the contract. */

/* Each word is spread over two, so that every byte has sixteen bits to add up in. */
static TARGET void add_bytes(const uint32_t *strip, const uint8_t *rows, size_t count,
                             uint32_t *sums) {
  enum { PARTS = STRIP_WORDS * sizeof(uint32_t) / VECTOR_BYTES, WORDS = STRIP_WORDS / PARTS };
  bits_of_float even[PARTS] = {{0}}, odd[PARTS] = {{0}};
  for (size_t at = 0; at < count; at++) {
    UNROLLED for (size_t part = 0; part < PARTS; part++) {
      bits_of_float words;
      memcpy(&words, strip + (size_t)rows[at] * STRIP_WORDS + part * WORDS, sizeof words);
      even[part] += words & 0x00ff00ffU;
      odd[part] += (words >> 8U) & 0x00ff00ffU;
    }
  }
  UNROLLED for (size_t part = 0; part < PARTS; part++) {
    const bits_of_float added[4] = {even[part] & 0xffffU, odd[part] & 0xffffU, even[part] >> 16U,
                                    odd[part] >> 16U};
    UNROLLED for (size_t byte = 0; byte < 4; byte++) {
      bits_of_float total;
      memcpy(&total, sums + byte * STRIP_WORDS + part * WORDS, sizeof total);
      total += added[byte];
      memcpy(sums + byte * STRIP_WORDS + part * WORDS, &total, sizeof total);
    }
  }
}
