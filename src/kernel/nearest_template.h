/* Branch and bound over a target_tree, with one query in each lane. */

typedef struct {
  const target_tree *tree;
  const double *queries;
  double *limits;
  size_t wanted;
  matches *best;
} nearest_search;

/* With s the node's anchor, |p - q|^2 = |s - q|^2 + |p - s|^2 + 2 <p - s, s - q>. The node stores
 * the least first term, net of potentials, and the range of s - q. An anchor near the points that
 * these targets serve cancels the potentials' slope, which makes the bound tight. */
INLINE vector node_bound(const nearest_search *s, size_t dim, size_t node) {
  const double *data = s->tree->nodes + node * (1 + 3 * dim);
  vector bound = splat_double(data[0]);
  for (size_t l = 0; l < dim; l++) {
    const double *axis = data + 1 + 3 * l;
    const vector away = axis[0] - load_double(s->queries + l * BLOCK_ROWS);
    bound += away * away - 2 * max_double(away * axis[1], away * axis[2]);
  }
  return bound;
}

INLINE void scan_leaf(const nearest_search *s, size_t dim, size_t leaf) {
  const size_t first = leaf * BLOCK_ROWS;
  const double *points = s->tree->points + first * dim;
  vector value[BLOCK_ROWS];
  EACH_ROW(j) {
    value[j] = splat_double(0);
  }
  for (size_t l = 0; l < dim; l++) {
    const vector query = load_double(s->queries + l * BLOCK_ROWS);
    EACH_ROW(j) {
      const vector gap = query - points[j * dim + l];
      value[j] += gap * gap;
    }
  }
  double values[BLOCK_ROWS * LANES];
  uint64_t hits = 0;
  const vector limits = load_double(s->limits);
  EACH_ROW(j) {
    value[j] -= s->tree->potential[first + j];
    store_double(values + j * LANES, value[j]);
    hits |= (uint64_t)below_double(value[j], limits) << (j * LANES);
  }
  for (; hits != 0; hits &= hits - 1) {
    const size_t hit = (size_t)__builtin_ctzll(hits), lane = hit % LANES;
    if (values[hit] < s->limits[lane])
      s->limits[lane] =
          add_match(s->best + lane, s->wanted, s->limits[lane], values[hit], first + hit / LANES);
  }
}

INLINE void search_tree(const nearest_search *s, size_t dim) {
  enum { MAX_DEPTH = 34 };
  vector bounds[MAX_DEPTH];
  size_t nodes[MAX_DEPTH], pending = 1;
  nodes[0] = 1;
  bounds[0] = splat_double(-INFINITY);
  while (pending > 0) {
    const size_t node = nodes[--pending];
    if (below_double(bounds[pending], load_double(s->limits)) == 0)
      continue;
    if (node >= s->tree->leaves) {
      scan_leaf(s, dim, node - s->tree->leaves);
      continue;
    }
    const vector left = node_bound(s, dim, 2 * node), right = node_bound(s, dim, 2 * node + 1);
    const size_t left_first = left[LANES / 2] < right[LANES / 2];
    nodes[pending + left_first] = 2 * node;
    bounds[pending + left_first] = left;
    nodes[pending + 1 - left_first] = 2 * node + 1;
    bounds[pending + 1 - left_first] = right;
    pending += 2;
  }
}

static TARGET void nearest(const target_tree *tree, const double *queries, double *limits,
                           size_t wanted, matches *best) {
  for (size_t lane = 0; lane < BLOCK_ROWS; lane += LANES) {
    double *lane_limits = limits + lane;
    const nearest_search s = {tree, queries + lane, lane_limits, wanted, best + lane};
    if (tree->dim == 2)
      search_tree(&s, 2);
    else
      search_tree(&s, tree->dim);
  }
}
