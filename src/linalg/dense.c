#include "linalg/dense.h"

#include <math.h>

#include "core/random.h"
#include "core/util.h"
#include "kernel/kernel.h"
#include "linalg/blas.h"

/* Pieces of these sizes stay in cache. They never depend on the number of threads. */
enum { PANEL_ROWS = 256, PANEL_COLUMNS = 16, PANEL_DEPTH = 1024, BASIS_BLOCK = 32 };
/* A column with less than this share of its length outside the basis is rounding noise. */
static const double DEPENDENT = 1e-13;

typedef struct {
  const kernels *kernels;
  size_t rows, inner, columns;
  const double *a, *b;
  double *c;
  bool lower; /* only the lower triangle is wanted */
} product;

static void multiply_panel(size_t index, size_t thread, void *context) {
  (void)thread;
  const product *p = context;
  const size_t across = divide_up(p->columns, PANEL_COLUMNS);
  const size_t i = index / across * PANEL_ROWS, j = index % across * PANEL_COLUMNS;
  p->kernels->add_product(min_size(PANEL_ROWS, p->rows - i), p->inner,
                          min_size(PANEL_COLUMNS, p->columns - j), p->a + i, p->rows,
                          p->b + j * p->inner, p->inner, p->c + j * p->rows + i, p->rows);
}

static double work_of(const product *p) {
  return (double)p->rows * (double)p->inner * (double)p->columns;
}

static void add_product(run *r, product p) {
  const size_t panels = divide_up(p.rows, PANEL_ROWS) * divide_up(p.columns, PANEL_COLUMNS);
  if (suits_blas(r, p.rows, p.inner, p.columns))
    blas_add_product(r, false, p.rows, p.inner, p.columns, p.a, p.b, p.c);
  else
    run_loop(r, panels, work_of(&p), multiply_panel, &p);
}

void multiply(run *r, size_t rows, size_t inner, size_t columns, const double *a, const double *b,
              double *c) {
  zero_doubles(c, rows * columns);
  add_product(r, (product){r->kernels, rows, inner, columns, a, b, c, false});
}

void rotate_columns(run *r, size_t rows, size_t k, const double *rotation, double *matrix) {
  const size_t mark = memory_mark(r);
  double *turned = RESERVE(r, rows * k, double);
  multiply(r, rows, k, k, matrix, rotation, turned);
  copy_doubles(matrix, turned, rows * k);
  memory_release(r, mark);
}

static void cross_band(size_t band, size_t thread, void *context) {
  (void)thread;
  const product *p = context;
  const size_t first = band * BLOCK_ROWS, rows = min_size(BLOCK_ROWS, p->rows - first);
  const size_t columns = p->lower ? min_size(first + BLOCK_ROWS, p->columns) : p->columns;
  for (size_t l = 0; l < p->inner; l += PANEL_DEPTH)
    p->kernels->add_crossproduct(rows, min_size(PANEL_DEPTH, p->inner - l), columns,
                                 p->a + first * p->inner + l, p->inner, p->b + l, p->inner,
                                 p->c + first, p->rows);
}

static void add_crossproduct(run *r, product p) {
  if (suits_blas(r, p.rows, p.inner, p.columns))
    blas_add_product(r, true, p.rows, p.inner, p.columns, p.a, p.b, p.c);
  else
    run_loop(r, divide_up(p.rows, BLOCK_ROWS), work_of(&p), cross_band, &p);
}

void crossproduct(run *r, size_t rows, size_t inner, size_t columns, const double *a,
                  const double *b, double *c) {
  zero_doubles(c, rows * columns);
  add_crossproduct(r, (product){r->kernels, rows, inner, columns, a, b, c, false});
}

void add_gram(run *r, size_t size, size_t inner, const double *a, double *c) {
  if (suits_blas(r, size, inner, size))
    blas_add_gram(r, size, inner, a, c);
  else
    add_crossproduct(r, (product){r->kernels, size, inner, size, a, a, c, true});
  for (size_t j = 0; j < size; j++)
    for (size_t i = 0; i < j; i++)
      c[j * size + i] = c[i * size + j];
}

double log_sum_exp(const run *r, size_t count, double *values) {
  double highest = -INFINITY, sum = 0;
  for (size_t at = 0; at < count; at++)
    highest = larger(highest, values[at]);
  for (size_t at = 0; at < count; at++)
    values[at] -= highest;
  r->kernels->exp(count, values, values);
  for (size_t at = 0; at < count; at++)
    sum += values[at];
  return highest + log(sum);
}

void cholesky(const run *r, size_t size, double *matrix) {
  for (size_t j = 0; j < size; j++) {
    double *column = matrix + j * size;
    for (size_t i = 0; i < j; i++) {
      const double *earlier = matrix + i * size;
      column[i] = earlier[i] > 0 ? (column[i] - dot(r, i, earlier, column)) / earlier[i] : 0;
    }
    const double left = column[j] - dot(r, j, column, column);
    column[j] = left > 1e-12 * column[j] ? sqrt(left) : 0;
  }
}

void transpose(size_t rows, size_t columns, const double *a, double *transposed) {
  for (size_t first = 0; first < columns; first += PANEL_COLUMNS)
    for (size_t i = 0; i < rows; i++)
      for (size_t j = first; j < min_size(first + PANEL_COLUMNS, columns); j++)
        transposed[i * columns + j] = a[j * rows + i];
}

double dot(const run *r, size_t count, const double *a, const double *b) {
  return r->kernels->dot(count, a, b);
}

void axpy(const run *r, size_t count, double factor, const double *from, double *to) {
  r->kernels->axpy(count, factor, from, to);
}

void scale_by(size_t count, double factor, double *values) {
  for (size_t i = 0; i < count; i++)
    values[i] *= factor;
}

/* Gives the column length 1, and returns the length that it had. */
static double normalise(const run *r, size_t rows, double *column) {
  const double length = sqrt(dot(r, rows, column, column));
  if (length > 0)
    scale_by(rows, 1 / length, column);
  return length;
}

static void remove_span(run *r, size_t rows, size_t known, const double *basis, size_t count,
                        double *block) {
  if (known == 0)
    return;
  const size_t mark = memory_mark(r);
  double *overlap = RESERVE(r, known * count, double);
  crossproduct(r, known, rows, count, basis, block, overlap);
  scale_by(known * count, -1, overlap);
  add_product(r, (product){r->kernels, rows, known, count, basis, overlap, block, false});
  memory_release(r, mark);
}

/* Gram-Schmidt within a block. Columns left shorter than `floor` go. */
static size_t orthonormalise_block(const run *r, size_t rows, size_t count, double floor,
                                   double *block) {
  size_t kept = 0;
  for (size_t j = 0; j < count; j++) {
    double *column = block + kept * rows;
    if (kept < j)
      copy_doubles(column, block + j * rows, rows);
    for (size_t pass = 0; pass < 2; pass++)
      for (size_t i = 0; i < kept; i++)
        axpy(r, rows, -dot(r, rows, block + i * rows, column), block + i * rows, column);
    kept += normalise(r, rows, column) > floor;
  }
  return kept;
}

size_t extend_basis(run *r, size_t rows, size_t known, size_t added, double *basis) {
  return extend_basis_by(r, rows, known, added, DEPENDENT, basis);
}

size_t extend_basis_by(run *r, size_t rows, size_t known, size_t added, double least,
                       double *basis) {
  const size_t end = known + added;
  for (size_t next = known; next < end && known < rows; next += BASIS_BLOCK) {
    size_t count = min_size(BASIS_BLOCK, end - next);
    double *block = basis + known * rows;
    memmove(block, basis + next * rows, count * rows * sizeof(double));
    for (size_t j = 0; j < count; j++)
      normalise(r, rows, block + j * rows);
    /* The second round removes the rounding that the first one magnified. */
    for (size_t round = 0; round < (known > 0 ? 2U : 1U); round++) {
      remove_span(r, rows, known, basis, count, block);
      count = orthonormalise_block(r, rows, count, round == 0 ? least : 0.5, block);
    }
    known = min_size(known + count, rows);
  }
  return known;
}

void orthonormalise(run *r, size_t rows, size_t columns, double *basis) {
  size_t known = extend_basis(r, rows, 0, columns, basis);
  random_stream stream = random_open(0, 0);
  while (known < columns) {
    for (size_t i = known * rows; i < columns * rows; i++)
      basis[i] = random_uniform(&stream) - 0.5;
    known = extend_basis(r, rows, known, columns - known, basis);
  }
}

size_t span_basis(run *r, size_t rows, size_t count, size_t least, double *basis) {
  const size_t rank = extend_basis(r, rows, 0, count, basis);
  if (rank < least)
    orthonormalise(r, rows, least, basis);
  return max_size(rank, least);
}
