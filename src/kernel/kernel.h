/* The inner loops, written once and compiled for each instruction set.
 *
 * Every function is serial, allocates nothing, and adds in an order that its arguments alone fix.
 * Matrices are column-major. */
#ifndef PRW_KERNEL_KERNEL_H
#define PRW_KERNEL_KERNEL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Loops over pairs of points take this many rows at once. */
enum { BLOCK_ROWS = 8 };

/* The Gibbs kernel K_ij = 2^(e_ij - peak_i), with peak_i = max_j e_ij, and
 * e_ij = offset_j + <row point i, column point j>, or offset_j + scale * matrix[j, i].
 *
 * K is held in tiles of BLOCK_ROWS rows by one vector of columns, and tiles with no entry above
 * 2^-depth are left out. Each `void *` holds floats or doubles, to match the gibbs_loops in use.
 * Rows are padded to whole blocks and columns to whole tiles. */
typedef struct {
  size_t rows, columns, blocks, tiles, rank;
  const void *row_points;    /* by block, then coordinate, then row */
  const void *column_points; /* by tile, then coordinate, then column */
  const void *offset;
  const double *matrix;
  double scale, depth;
  const double *row_weight;
  const void *scaling;        /* v_j: the plan is row_weight_i K_ij v_j / row_sum_i */
  const double *held_row_sum; /* if not NULL, it takes the place of row_sum in that plan */
  double *row_peak;           /* out */
  double *row_sum;            /* out: sum_j K_ij v_j */
  double *row_moments; /* out: for each coordinate, sum_j K_ij v_j column_point_j / row_sum_i */
  struct gibbs_strip { /* where a block's tiles are in its band's cache */
    size_t first, count;
    bool cached;
  } * strips;
} gibbs;

/* A band of row blocks: the unit of parallel work. Blocks that do not fit in its cache are
 * recomputed on every pass, to the same bits. */
typedef struct {
  size_t first_block, end_block, capacity; /* the last counts tiles */
  void *cache;
  uint32_t *cache_tiles;
  void *column_sums; /* out: sum_i plan_ij / v_j, then the same times each row coordinate */
} gibbs_band;

/* A thread's room for one full strip. */
typedef struct {
  void *values;
  uint32_t *tiles;
} gibbs_scratch;

typedef struct {
  size_t lanes, real_size;
  /* One Sinkhorn sweep in one pass, with the plan's moments in the first `moments` coordinates. */
  void (*sweep)(const gibbs *g, gibbs_band *band, gibbs_scratch scratch, bool rebuild,
                size_t moments);
  /* The log-domain pass: column_sums_j = max_i (e_ij + row_offset_i), over all entries. */
  void (*column_peaks)(const gibbs *g, gibbs_band *band, gibbs_scratch scratch,
                       const double *row_offset);
  /* Adds the bands' column_sums, in order. */
  void (*add_bands)(const gibbs_band *bands, size_t count, size_t length, double *total);
  void (*narrow)(const double *from, size_t count, void *to);
} gibbs_loops;

/* A tree over runs of TREE_LEAF target points, for finding the `wanted` targets j that minimise
 * |p - q_j|^power - potential_j. Each `void *` holds floats or doubles, to match the search. */
enum { TREE_LEAF = 32, TREE_FAN = 16, MAX_TREE_LEVELS = 8, MOST_WANTED = 8 };
/* A twig is a parent of leaves. A query visits its first few alone, and the rest with its block. */
enum { FIRST_TWIGS = 8, QUERY_BLOCK = 64 };
/* Widens each bound by more than the rounding of its use, in double precision. */
#define BOUND_SLACK 1e-14
/* The same for each unit of a power that goes through a logarithm. */
#define POWER_SLACK 1e-12
typedef struct {
  size_t dim, levels, wanted;
  double power;       /* 2 in single precision */
  const void *leaves; /* each: potentials, minus infinity for padding, then by coordinate */
  /* From the leaves' parents up. For the children of each node: their bases, then four entries for
   * each coordinate. At power 2 these are their anchors, and as seen from those, their centres, low
   * ends and negated high ends. At others they are their centres, their potentials' slopes, and the
   * same ends as seen from the centres. */
  const void *nodes[MAX_TREE_LEVELS];
  const void *curvature; /* at power 2, by coordinate: that of the parabolas, and its inverse */
} target_tree;

typedef struct {
  size_t count;             /* at most QUERY_BLOCK */
  const double *points;     /* by query, then coordinate */
  const double *limits;     /* only values below them count; may be NULL */
  void *scratch;            /* room for the points */
  uint32_t *found, *target; /* out: each query's number of matches, and its `wanted` places */
  double *value;            /* out */
} query_block;

typedef void nearest_search(const target_tree *tree, const query_block *block);

/* The best `wanted` targets of one query so far, least first. */
enum { MAX_MATCHES = 16 };
typedef struct {
  size_t count;
  double value[MAX_MATCHES];
  uint32_t target[MAX_MATCHES];
} matches;

/* Files a value that is below `limit`, and returns the limit for the next. */
static inline double add_match(matches *best, size_t wanted, double limit, double value,
                               size_t target) {
  size_t at = best->count < wanted ? best->count++ : wanted - 1;
  for (; at > 0 && best->value[at - 1] > value; at--) {
    best->value[at] = best->value[at - 1];
    best->target[at] = best->target[at - 1];
  }
  best->value[at] = value;
  best->target[at] = (uint32_t)target;
  return best->count == wanted ? best->value[wanted - 1] : limit;
}

/* A strip holds STRIP_WIDTH bytes for each row. Column c is byte c / STRIP_WORDS, counted from the
 * lowest, of word c % STRIP_WORDS. */
enum { STRIP_WORDS = 16, STRIP_WIDTH = 4 * STRIP_WORDS, STRIP_ROWS = 256 };

/* One group's sums of features, and their moments under shuffling: see features/table.h. */
typedef struct {
  const double *mean, *weight, *lean;
  double scale, outside;
  double *sums; /* which become the signed evidence */
  double *squares, *largest;
} evidence_terms;

/* The rows of a matrix of floats are padded with zeros to a multiple of this. */
enum { ROW_FLOATS = 16 };

typedef struct kernels {
  const char *name;
  const gibbs_loops *gibbs_float, *gibbs_double;

  /* c (rows x columns) += a (rows x inner) b (inner x columns) */
  void (*add_product)(size_t rows, size_t inner, size_t columns, const double *a, size_t lda,
                      const double *b, size_t ldb, double *c, size_t ldc);
  /* c (rows x columns) += a' b, for a (inner x rows) and b (inner x columns) */
  void (*add_crossproduct)(size_t rows, size_t inner, size_t columns, const double *a, size_t lda,
                           const double *b, size_t ldb, double *c, size_t ldc);
  double (*dot)(size_t count, const double *a, const double *b);
  void (*axpy)(size_t count, double factor, const double *from, double *to);
  /* Arguments below -700 count as -700; none may exceed 700. */
  void (*exp)(size_t count, const double *from, double *to);
  /* Arguments below 1e-300 count as 1e-300. */
  void (*log)(size_t count, const double *from, double *to);
  /* to_j += factor * (from_j - centre)^2 */
  void (*add_squares)(size_t count, double factor, double centre, const double *from, double *to);
  /* values_j = factors_j (least value / values_j)^order, for positive values. Returns their sum. */
  double (*inverse_powers)(size_t count, size_t order, const double *factors, double *values);
  /* Maps the range of the values and 0 to that of a byte, adds `rounding`, which is in [0, 1), and
   * cuts off the fraction. Returns false if the range is under `least`. */
  bool (*fill_bytes)(size_t count, const double *values, const double *rounding, double least,
                     uint8_t *bytes);
  /* sums (STRIP_WIDTH) += the listed rows of a strip, of which there are at most STRIP_ROWS */
  void (*add_bytes)(const uint32_t *strip, const uint32_t *rows, size_t count, uint32_t *sums);
  /* Writes such sums of the bytes, of their squares and of their cubes, one after the other. */
  void (*byte_powers)(const uint32_t *strip, const uint32_t *rows, size_t count, uint32_t *sums);
  /* Adds `outside` times each sum's evidence to `squares`, and keeps the `largest`. */
  void (*add_evidence)(size_t count, const evidence_terms *terms);
  /* to += factor * sum_i (x_i . axis) x_i over listed rows of `width` floats, of which there are a
   * multiple of BLOCK_ROWS. Without an axis, it is the sum of the rows. */
  void (*add_moment)(size_t width, const float *points, const uint32_t *rows, size_t count,
                     float factor, const float *axis, float *to);
  nearest_search *nearest_float, *nearest_double;
} kernels;

/* The sets that this processor can run, fastest first. Returns their number. */
enum { MAX_KERNEL_SETS = 3 };
size_t kernels_available(const kernels **sets);

#endif
