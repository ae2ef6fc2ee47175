#include "transport/target_tree.h"

#include "core/util.h"

/* The curvature is the slope of the transport map, judged on this many targets. */
enum { PROBES = 256 };
static const double LEAST_CURVATURE = 0.05, MOST_CURVATURE = 4;

typedef struct {
  const match_request *request;
  double *curvature;
  double *scratch;  /* by thread: a child's entries for each coordinate */
  double *residual; /* by target: what a child's plane leaves of its potential */
  void *out;
  size_t span; /* the targets of a child, at the level being built */
} builder;

static void put(const builder *b, size_t at, double value) {
  if (b->request->single)
    ((float *)b->out)[at] = (float)value;
  else
    ((double *)b->out)[at] = value;
}

static void *reserve_reals(run *r, const builder *b, size_t count) {
  return memory_reserve(r, count, b->request->single ? sizeof(float) : sizeof(double));
}

static double mean_deviation(const match_request *request, const double *points, size_t l) {
  const size_t stride = request->targets / PROBES + 1;
  double mean = 0, deviation = 0;
  for (size_t j = 0; j < request->targets; j += stride)
    mean += points[j * request->dim + l];
  mean /= (double)divide_up(request->targets, stride);
  for (size_t j = 0; j < request->targets; j += stride)
    deviation += fabs(points[j * request->dim + l] - mean);
  return deviation + 1e-300;
}

static void find_curvature(const builder *b) {
  const match_request *request = b->request;
  for (size_t l = 0; l < request->dim; l++) {
    const double slope = mean_deviation(request, request->anchors, l) /
                         mean_deviation(request, request->target_points, l);
    b->curvature[l] = clamp(slope, LEAST_CURVATURE, MOST_CURVATURE);
    put(b, 2 * l, b->curvature[l]);
    put(b, 2 * l + 1, 1 / b->curvature[l]);
  }
}

static void pack_leaves(const builder *b, size_t leaves) {
  const match_request *request = b->request;
  const size_t dim = request->dim;
  for (size_t j = 0; j < leaves * TREE_LEAF; j++) {
    const size_t at = j / TREE_LEAF * (1 + dim) * TREE_LEAF + j % TREE_LEAF;
    const bool padding = j >= request->targets;
    put(b, at, padding ? -INFINITY : request->potential[j]);
    for (size_t l = 0; l < dim; l++)
      put(b, at + (1 + l) * TREE_LEAF, padding ? 0 : request->target_points[j * dim + l]);
  }
}

/* The mean anchor of some targets, and as seen from it, their centre and their box. */
static void describe_box(const match_request *request, size_t begin, size_t end, double *box) {
  const size_t dim = request->dim;
  for (size_t l = 0; l < dim; l++) {
    double anchor = 0, centre = 0, low = INFINITY, high = -INFINITY;
    for (size_t at = begin * dim + l; at < end * dim; at += dim) {
      anchor += request->anchors[at];
      centre += request->target_points[at];
      low = smaller(low, request->target_points[at]);
      high = larger(high, request->target_points[at]);
    }
    anchor /= (double)(end - begin);
    box[4 * l] = anchor;
    box[4 * l + 1] = centre / (double)(end - begin) - anchor;
    box[4 * l + 2] = low - anchor - BOUND_SLACK * fabs(low - anchor);
    box[4 * l + 3] = anchor - high - BOUND_SLACK * fabs(anchor - high);
  }
}

static double base_of(const builder *b, size_t begin, size_t end, const double *box) {
  const match_request *request = b->request;
  double base = INFINITY;
  for (size_t j = begin; j < end; j++) {
    double squared = 0, parabola = 0;
    for (size_t l = 0; l < request->dim; l++) {
      const double u = request->target_points[j * request->dim + l] - box[4 * l];
      squared += square(u);
      parabola += b->curvature[l] * square(u - box[4 * l + 1]);
    }
    base = smaller(base,
                   squared - parabola - BOUND_SLACK * (squared + parabola) - request->potential[j]);
  }
  return base;
}

/* Takes the least-squares slope along one axis out of the residuals, and returns it. */
static double fit_slope(const builder *b, size_t begin, size_t end, size_t l, double centre) {
  const size_t dim = b->request->dim;
  const double *coordinate = b->request->target_points + l;
  double product = 0, spread = 0, width = 0;
  for (size_t j = begin; j < end; j++)
    width = larger(width, fabs(coordinate[j * dim] - centre));
  if (width <= 1e-8 * fabs(centre) + 1e-150)
    return 0;
  for (size_t j = begin; j < end; j++) {
    const double u = (coordinate[j * dim] - centre) / width;
    product += u * b->residual[j];
    spread += u * u;
  }
  const double slope = product / spread / width;
  for (size_t j = begin; j < end; j++)
    b->residual[j] -= slope * (coordinate[j * dim] - centre);
  return slope;
}

/* Fills the box for a power other than 2. Returns the base: minus the height, at the centre, of a
 * plane that lies above all of these targets' potentials. */
static double describe_plane(const builder *b, size_t begin, size_t end, double *box) {
  const match_request *request = b->request;
  const size_t dim = request->dim;
  double size = 0, top = -INFINITY;
  for (size_t j = begin; j < end; j++)
    b->residual[j] = request->potential[j] - request->potential[begin];
  for (size_t l = 0; l < dim; l++) {
    double centre = 0, low = INFINITY, high = -INFINITY;
    for (size_t at = begin * dim + l; at < end * dim; at += dim) {
      centre += request->target_points[at];
      low = smaller(low, request->target_points[at]);
      high = larger(high, request->target_points[at]);
    }
    box[4 * l] = centre = clamp(centre / (double)(end - begin), low, high);
    box[4 * l + 1] = fit_slope(b, begin, end, l, centre);
    box[4 * l + 2] = low - centre;
    box[4 * l + 3] = centre - high;
    size += fabs(box[4 * l + 1]) * (high - low);
  }
  for (size_t j = begin; j < end; j++)
    top = larger(top, b->residual[j]);
  size += fabs(top) + fabs(request->potential[begin]);
  return -(request->potential[begin] + top + POWER_SLACK * size);
}

/* A child with no targets gets an infinite bound. */
static void describe_child(size_t child, size_t thread, void *context) {
  const builder *b = context;
  const size_t dim = b->request->dim, begin = child * b->span;
  const size_t end = min_size(begin + b->span, b->request->targets);
  const size_t at = child / TREE_FAN * (1 + 4 * dim) * TREE_FAN + child % TREE_FAN;
  double *box = b->scratch + thread * (4 * dim + 8);
  zero_doubles(box, 4 * dim);
  if (begin >= end) {
    put(b, at, INFINITY);
  } else if (b->request->power == 2) {
    describe_box(b->request, begin, end, box);
    put(b, at, base_of(b, begin, end, box));
  } else {
    put(b, at, describe_plane(b, begin, end, box));
  }
  for (size_t entry = 0; entry < 4 * dim; entry++)
    put(b, at + (1 + entry) * TREE_FAN, box[entry]);
}

target_tree target_tree_create(run *r, const match_request *request) {
  const size_t dim = request->dim, leaves = divide_up(request->targets, TREE_LEAF);
  builder b = {.request = request,
               .curvature = RESERVE(r, dim, double),
               .scratch = RESERVE(r, r->threads * (4 * dim + 8), double),
               .span = TREE_LEAF};
  target_tree tree = {.dim = dim, .wanted = request->wanted, .power = request->power};
  if (request->power == 2) {
    tree.curvature = b.out = reserve_reals(r, &b, 2 * dim);
    find_curvature(&b);
  } else {
    b.residual = RESERVE(r, request->targets, double);
  }
  tree.leaves = b.out = reserve_reals(r, &b, leaves * (1 + dim) * TREE_LEAF);
  pack_leaves(&b, leaves);
  for (size_t nodes = leaves; tree.levels == 0 || nodes > 1; b.span *= TREE_FAN) {
    nodes = divide_up(nodes, TREE_FAN);
    tree.nodes[tree.levels++] = b.out = reserve_reals(r, &b, nodes * (1 + 4 * dim) * TREE_FAN);
    run_loop(r, nodes * TREE_FAN, 20 * (double)(request->targets * dim), describe_child, &b);
  }
  return tree;
}
