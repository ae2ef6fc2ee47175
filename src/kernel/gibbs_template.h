/* The passes over the Gibbs kernel, in precision REAL. kernel.h has their contract. */

/* A block's exponents for one tile, from points. */
INLINE void OWN(point_exponents)(const gibbs *g, size_t rank, size_t block, size_t tile,
                                 vector *exponent) {
  const REAL *rows = (const REAL *)g->row_points + block * rank * BLOCK_ROWS;
  const vector *columns = (const vector *)g->column_points + tile * rank;
  EACH_ROW(i) {
    exponent[i] = ((const vector *)g->offset)[tile];
  }
  for (size_t l = 0; l < rank; l++) {
    EACH_ROW(i) {
      exponent[i] += rows[l * BLOCK_ROWS + i] * columns[l];
    }
  }
}

INLINE void OWN(matrix_exponents)(const gibbs *g, size_t block, size_t tile, vector *exponent) {
  EACH_ROW(i) {
    const double *row = g->matrix + min_size(block * BLOCK_ROWS + i, g->rows - 1) * g->columns;
    REAL costs[LANES];
    for (size_t lane = 0; lane < LANES; lane++)
      costs[lane] =
          (REAL)larger(g->scale * row[min_size(tile * LANES + lane, g->columns - 1)], -1e30);
    exponent[i] = ((const vector *)g->offset)[tile] + OWN(load)(costs);
  }
}

/* Inlined with a constant rank, where rank 0 stands for a cost matrix. */
INLINE void OWN(exponents_of_rank)(const gibbs *shared, size_t rank, size_t block, vector *strip,
                                   REAL *peak) {
  const gibbs g = *shared; /* a local copy cannot alias the stores */
  vector top[BLOCK_ROWS], exponent[BLOCK_ROWS];
  EACH_ROW(i) {
    top[i] = OWN(splat)(-INFINITY);
  }
  for (size_t tile = 0; tile < g.tiles; tile++) {
    if (rank == 0)
      OWN(matrix_exponents)(&g, block, tile, exponent);
    else
      OWN(point_exponents)(&g, rank, block, tile, exponent);
    EACH_ROW(i) {
      strip[tile * BLOCK_ROWS + i] = exponent[i];
      top[i] = OWN(max)(top[i], exponent[i]);
    }
  }
  OWN(reduce_rows)(top, true, peak);
}

static TARGET void OWN(exponents)(const gibbs *g, size_t block, vector *strip, REAL *peak) {
  if (g->rank == 0)
    OWN(exponents_of_rank)(g, 0, block, strip, peak);
  else if (g->rank == 2)
    OWN(exponents_of_rank)(g, 2, block, strip, peak);
  else
    OWN(exponents_of_rank)(g, g->rank, block, strip, peak);
}

/* Writes the block's tiles that matter, and returns their number. `values` may be `scratch`. */
static TARGET size_t OWN(build_strip)(const gibbs *g, size_t block, vector *scratch, vector *values,
                                      uint32_t *tiles) {
  REAL peak[BLOCK_ROWS];
  OWN(exponents)(g, block, scratch, peak);
  vector top[BLOCK_ROWS];
  EACH_ROW(i) {
    g->row_peak[block * BLOCK_ROWS + i] = peak[i];
    top[i] = OWN(splat)(peak[i]);
  }
  const vector cutoff = OWN(splat)((REAL)-g->depth);
  const size_t all = g->tiles;
  size_t count = 0;
  for (size_t tile = 0; tile < all; tile++) {
    const vector *exponent = scratch + tile * BLOCK_ROWS;
    vector highest = exponent[0] - top[0];
    EACH_ROW(i) {
      if (i > 0)
        highest = OWN(max)(highest, exponent[i] - top[i]);
    }
    tiles[count] = (uint32_t)tile;
    count += OWN(below)(cutoff, highest) != 0;
  }
  for (size_t t = 0; t < count; t++) {
    const vector *exponent = scratch + (size_t)tiles[t] * BLOCK_ROWS;
    EACH_ROW(i) {
      values[t * BLOCK_ROWS + i] =
          OWN(power_of_two)(exponent[i] - top[i], REAL_BYTES == 4 ? -50 : -400);
    }
  }
  return count;
}

/* sum_j K_ij v_j for each row, with each term times factor_j if there is one. */
INLINE void OWN(row_sums)(const vector *values, const uint32_t *tiles, size_t count,
                          const vector *scaling, const vector *factor, size_t stride, REAL *sums) {
  vector total[BLOCK_ROWS];
  EACH_ROW(i) {
    total[i] = OWN(splat)(0);
  }
  for (size_t t = 0; t < count; t++) {
    const vector v = stride > 0 ? scaling[tiles[t]] * factor[tiles[t] * stride] : scaling[tiles[t]];
    EACH_ROW(i) {
      total[i] += values[t * BLOCK_ROWS + i] * v;
    }
  }
  OWN(reduce_rows)(total, false, sums);
}

INLINE void OWN(add_to_columns)(const vector *values, const uint32_t *tiles, size_t count,
                                const REAL *factor, vector *sums) {
  vector u[BLOCK_ROWS];
  EACH_ROW(i) {
    u[i] = OWN(splat)(factor[i]);
  }
  for (size_t t = 0; t < count; t++) {
    vector total = sums[tiles[t]];
    EACH_ROW(i) {
      total += values[t * BLOCK_ROWS + i] * u[i];
    }
    sums[tiles[t]] = total;
  }
}

/* Scales the block's rows and adds them to the columns while the strip is still in cache. */
INLINE void OWN(sweep_strip)(const gibbs *g, size_t block, const vector *values,
                             const uint32_t *tiles, size_t count, size_t moments, vector *columns) {
  const size_t first = block * BLOCK_ROWS;
  REAL sums[BLOCK_ROWS], u[BLOCK_ROWS];
  OWN(row_sums)(values, tiles, count, g->scaling, NULL, 0, sums);
  for (size_t i = 0; i < BLOCK_ROWS; i++)
    u[i] = (REAL)g->row_weight[first + i] / sums[i];
  for (size_t i = 0; g->held_row_sum != NULL && i < BLOCK_ROWS; i++)
    u[i] = (REAL)(g->row_weight[first + i] / g->held_row_sum[first + i]);
  for (size_t i = 0; i < BLOCK_ROWS; i++)
    g->row_sum[first + i] = sums[i];
  OWN(add_to_columns)(values, tiles, count, u, columns);
  for (size_t l = 0; l < moments; l++) {
    const REAL *coordinate = (const REAL *)g->row_points + (block * g->rank + l) * BLOCK_ROWS;
    REAL moment[BLOCK_ROWS], factor[BLOCK_ROWS];
    OWN(row_sums)
    (values, tiles, count, g->scaling, (const vector *)g->column_points + l, g->rank, moment);
    for (size_t i = 0; i < BLOCK_ROWS; i++) {
      factor[i] = u[i] * coordinate[i];
      g->row_moments[l * g->blocks * BLOCK_ROWS + first + i] = moment[i] / sums[i];
    }
    OWN(add_to_columns)(values, tiles, count, factor, columns + (l + 1) * g->tiles);
  }
}

static TARGET void OWN(sweep)(const gibbs *shared, gibbs_band *band, gibbs_scratch scratch,
                              bool rebuild, size_t moments) {
  const gibbs g = *shared;
  memset(band->column_sums, 0, (moments + 1) * g.tiles * sizeof(vector));
  size_t used = 0;
  for (size_t block = band->first_block; block < band->end_block; block++) {
    struct gibbs_strip *strip = g.strips + block;
    if (rebuild)
      *strip = (struct gibbs_strip){.first = used, .cached = used + g.tiles <= band->capacity};
    vector *values = scratch.values;
    uint32_t *tiles = scratch.tiles;
    if (strip->cached) {
      values = (vector *)band->cache + strip->first * BLOCK_ROWS;
      tiles = band->cache_tiles + strip->first;
    }
    if (rebuild || !strip->cached)
      strip->count = OWN(build_strip)(shared, block, scratch.values, values, tiles);
    used += strip->cached ? strip->count : 0;
    OWN(sweep_strip)(&g, block, values, tiles, strip->count, moments, band->column_sums);
  }
}

static TARGET void OWN(column_peaks)(const gibbs *g, gibbs_band *band, gibbs_scratch scratch,
                                     const double *row_offset) {
  vector *peaks = band->column_sums;
  const vector *strip = scratch.values;
  for (size_t tile = 0; tile < g->tiles; tile++)
    peaks[tile] = OWN(splat)(-INFINITY);
  for (size_t block = band->first_block; block < band->end_block; block++) {
    REAL offset[BLOCK_ROWS];
    OWN(exponents)(g, block, scratch.values, offset);
    EACH_ROW(i) {
      offset[i] = (REAL)row_offset[block * BLOCK_ROWS + i];
    }
    for (size_t tile = 0; tile < g->tiles; tile++) {
      vector highest = peaks[tile];
      EACH_ROW(i) {
        highest = OWN(max)(highest, strip[tile * BLOCK_ROWS + i] + offset[i]);
      }
      peaks[tile] = highest;
    }
  }
}

static TARGET void OWN(add_bands)(const gibbs_band *bands, size_t count, size_t length,
                                  double *total) {
  for (size_t tile = 0; tile < length / LANES; tile++) {
    vector sum = OWN(splat)(0);
    for (size_t b = 0; b < count; b++)
      sum += ((const vector *)bands[b].column_sums)[tile];
    for (size_t lane = 0; lane < LANES; lane++)
      total[tile * LANES + lane] = sum[lane];
  }
}

static TARGET void OWN(narrow)(const double *from, size_t count, void *to) {
  for (size_t tile = 0; tile < count / LANES; tile++) {
    REAL values[LANES];
    for (size_t lane = 0; lane < LANES; lane++)
      values[lane] = (REAL)from[tile * LANES + lane];
    ((vector *)to)[tile] = OWN(load)(values);
  }
}

static const gibbs_loops OWN(loops) = {.lanes = LANES,
                                       .real_size = REAL_BYTES,
                                       .sweep = OWN(sweep),
                                       .column_peaks = OWN(column_peaks),
                                       .add_bands = OWN(add_bands),
                                       .narrow = OWN(narrow)};
