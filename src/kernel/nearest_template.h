/* Branch and bound over a target_tree, in precision REAL. A vector holds the children of one node,
 * or the targets of one leaf, so each query visits only what it needs. */
#ifndef ranking
#define ranking OWN(ranking_of)
#define ranked_targets OWN(ranked_targets_of)
#define search OWN(search_of)
#ifdef __clang__
#define RANK_LOWER(a) __builtin_shufflevector(a, a, 0, 0, 1, 2, 3, 4, 5, 6)
#else
#define RANK_LOWER(a) __builtin_shuffle(a, (ranked_targets){0, 0, 1, 2, 3, 4, 5, 6})
#endif
#endif

typedef REAL ranking __attribute__((vector_size(MOST_WANTED * REAL_BYTES), aligned(16)));
typedef REAL_BITS ranked_targets
    __attribute__((vector_size(MOST_WANTED * REAL_BYTES), aligned(16)));

typedef struct {
  ranking value; /* ascending, so the last is the limit. Places not wanted hold minus infinity. */
  ranked_targets target;
  const REAL *query;
  size_t twigs;               /* how many parents of leaves it has visited */
  uint32_t seen[FIRST_TWIGS]; /* the first of them */
} search;

/* With s a child's anchor, a = p - s and u = q - s, the value of target q is
 * |a|^2 - 2 <a, u> + (|u|^2 - potential). An anchor near the points that these targets serve
 * cancels the slope of the last term, which is then at least the child's base plus a parabola about
 * its centre. The sum is minimised over the box of u, an axis at a time. */
INLINE void OWN(child_bounds)(const target_tree *tree, size_t level, size_t index,
                              const REAL *query, REAL *bounds) {
  enum { PARTS = TREE_FAN / LANES, LOWS = 2 * PARTS, HIGHS = 3 * PARTS };
  const size_t dim = tree->dim;
  const vector *node = (const vector *)tree->nodes[level] + index * (1 + 4 * dim) * PARTS;
#if REAL_BYTES == 8
  if (tree->power != 2) {
    tangent_bounds(tree, node, query, bounds);
    return;
  }
#endif
  const REAL *curvature = tree->curvature;
  for (size_t part = 0; part < PARTS; part++) {
    vector squares = OWN(splat)(0), slope = OWN(splat)(0);
    for (size_t l = 0; l < dim; l++) {
      const vector *axis = node + (1 + 4 * l) * PARTS + part;
      const vector away = query[l] - axis[0], centre = axis[PARTS];
      const vector vertex = centre + away * curvature[2 * l + 1];
      const vector u = -OWN(max)(-OWN(max)(vertex, axis[LOWS]), axis[HIGHS]);
      squares += away * away + curvature[2 * l] * (u - centre) * (u - centre);
      slope += away * u;
    }
    OWN(store)(bounds + part * LANES, node[part] + squares * (REAL)(1 - BOUND_SLACK) - 2 * slope);
  }
}

INLINE uint32_t OWN(open_children)(const REAL *bounds, REAL limit) {
  uint32_t open = 0;
  UNROLLED for (size_t first = 0; first < TREE_FAN; first += LANES) {
    open |= OWN(below)(OWN(load)(bounds + first), OWN(splat)(limit)) << first;
  }
  return open;
}

INLINE size_t OWN(lowest_child)(const REAL *bounds, uint32_t open) {
  size_t lowest = (size_t)__builtin_ctz(open);
  REAL least = bounds[lowest];
  for (open &= open - 1; open != 0; open &= open - 1) {
    const size_t child = (size_t)__builtin_ctz(open);
    lowest = bounds[child] < least ? child : lowest;
    least = bounds[child] < least ? bounds[child] : least;
  }
  return lowest;
}

/* With no branch to mispredict. A value that is not below the limit changes nothing. */
INLINE void OWN(file_match)(search *s, REAL value, size_t target) {
  const ranked_targets above = (ranked_targets)(s->value > value);
  ranked_targets moved = RANK_LOWER(above);
  moved &= (ranked_targets){0, 1, 1, 1, 1, 1, 1, 1} != 0;
  const ranked_targets here = above & ~moved, bits = (ranked_targets)s->value;
  const ranked_targets filed = (ranked_targets)(value - (ranking){0});
  s->value = (ranking)((bits & ~above) | (RANK_LOWER(bits) & moved) | (filed & here));
  s->target = (s->target & ~above) | (RANK_LOWER(s->target) & moved) | ((REAL_BITS)target & here);
}

/* Takes `count` leaves at once, which is a constant, so that their sums do not wait for each other.
 */
INLINE void OWN(scan_leaves)(const target_tree *tree, const size_t *leaves, size_t count,
                             search *s) {
  enum { PARTS = TREE_LEAF / LANES, SUMS = PARTS > 8 ? PARTS : 8 };
  const size_t dim = tree->dim, sums = count * PARTS;
  const vector *data[SUMS];
  vector value[SUMS];
  UNROLLED for (size_t at = 0; at < sums; at++) {
    data[at] = (const vector *)tree->leaves + leaves[at / PARTS] * (1 + dim) * PARTS + at % PARTS;
    value[at] = OWN(splat)(0);
  }
  for (size_t l = 0; l < dim; l++) {
    UNROLLED for (size_t at = 0; at < sums; at++) {
      const vector gap = s->query[l] - data[at][(1 + l) * PARTS];
      value[at] += gap * gap;
    }
  }
#if REAL_BYTES == 8
  if (tree->power != 2) {
    /* Through a copy, so that the sums of squares can stay in registers. */
    vector raised[SUMS];
    memcpy(raised, value, sums * sizeof(vector));
    raise_lengths(sums, tree->power, raised);
    memcpy(value, raised, sums * sizeof(vector));
  }
#endif
  vector negated_least = OWN(splat)(-INFINITY);
  UNROLLED for (size_t at = 0; at < sums; at++) {
    value[at] -= data[at][0];
    negated_least = OWN(max)(negated_least, -value[at]);
  }
  if (OWN(below)(-negated_least, OWN(splat)(s->value[MOST_WANTED - 1])) == 0)
    return;
  REAL values[SUMS * LANES];
  UNROLLED for (size_t at = 0; at < sums; at++) {
    OWN(store)(values + at * LANES, value[at]);
  }
  for (size_t leaf = 0; leaf < count; leaf++) {
    const REAL *own = values + leaf * TREE_LEAF;
    uint32_t hits = 0;
    UNROLLED for (size_t first = 0; first < TREE_LEAF; first += LANES) {
      hits |= OWN(below)(OWN(load)(own + first), OWN(splat)(s->value[MOST_WANTED - 1])) << first;
    }
    for (; hits != 0; hits &= hits - 1) {
      const size_t hit = (size_t)__builtin_ctz(hits);
      OWN(file_match)(s, own[hit], leaves[leaf] * TREE_LEAF + hit);
    }
  }
}

/* Leaves are too quick to be worth ordering, but for a query's very first. */
static TARGET void OWN(visit_twig)(const target_tree *tree, size_t twig, search *s) {
  enum { TOGETHER = 8 * LANES > TREE_LEAF ? 8 * LANES / TREE_LEAF : 1 };
  REAL bounds[TREE_FAN];
  OWN(child_bounds)(tree, 0, twig, s->query, bounds);
  uint32_t open = OWN(open_children)(bounds, s->value[MOST_WANTED - 1]);
  for (bool first = s->twigs == 0; open != 0; first = false) {
    const bool together = !first && __builtin_popcount(open) >= TOGETHER;
    size_t leaves[TOGETHER];
    if (together) {
      UNROLLED for (size_t at = 0; at < TOGETHER; at++, open &= open - 1) {
        leaves[at] = twig * TREE_FAN + (size_t)__builtin_ctz(open);
      }
      OWN(scan_leaves)(tree, leaves, TOGETHER, s);
    } else {
      const size_t child = first ? OWN(lowest_child)(bounds, open) : (size_t)__builtin_ctz(open);
      leaves[0] = twig * TREE_FAN + child;
      open &= ~(1U << child);
      OWN(scan_leaves)(tree, leaves, 1, s);
    }
    if (s->twigs == 0)
      open &= OWN(open_children)(bounds, s->value[MOST_WANTED - 1]);
  }
}

/* One query takes the children in the order of their bounds. Returns whether it saw all that it had
 * to within `most` twigs. */
static TARGET bool OWN(descend)(const target_tree *tree, size_t level, size_t node, size_t most,
                                search *s) {
  if (level == 0) {
    OWN(visit_twig)(tree, node, s);
    s->seen[s->twigs++ % FIRST_TWIGS] = (uint32_t)node;
    return true;
  }
  REAL bounds[TREE_FAN];
  OWN(child_bounds)(tree, level, node, s->query, bounds);
  for (uint32_t open = ~0U; (open &= OWN(open_children)(bounds, s->value[MOST_WANTED - 1])) != 0;) {
    const size_t child = OWN(lowest_child)(bounds, open);
    if (s->twigs == most || !OWN(descend)(tree, level - 1, node * TREE_FAN + child, most, s))
      return false;
    open &= ~(1U << child);
  }
  return true;
}

/* In many dimensions the queries share most of their twigs, and visit each while it is in cache. */
static TARGET void OWN(descend_together)(const target_tree *tree, size_t level, size_t node,
                                         search *const *active, size_t count) {
  REAL bounds[QUERY_BLOCK][TREE_FAN], total[TREE_FAN] = {0};
  uint32_t open = 0;
  for (size_t at = 0; at < count; at++) {
    OWN(child_bounds)(tree, level, node, active[at]->query, bounds[at]);
    open |= OWN(open_children)(bounds[at], active[at]->value[MOST_WANTED - 1]);
    for (size_t child = 0; child < TREE_FAN; child++)
      total[child] += bounds[at][child];
  }
  while (open != 0) {
    const size_t child = OWN(lowest_child)(total, open), below = node * TREE_FAN + child;
    open &= ~(1U << child);
    search *passing[QUERY_BLOCK];
    size_t passed = 0;
    for (size_t at = 0; at < count; at++) {
      bool due = bounds[at][child] < active[at]->value[MOST_WANTED - 1];
      UNROLLED for (size_t twig = 0; twig < FIRST_TWIGS; twig++) {
        due &= (level > 1) | (active[at]->seen[twig] != below);
      }
      passing[passed] = active[at];
      passed += due;
    }
    if (level > 1)
      OWN(descend_together)(tree, level - 1, below, passing, passed);
    for (size_t at = 0; level == 1 && at < passed; at++)
      OWN(visit_twig)(tree, below, passing[at]);
  }
}

/* The matches of the last query, which is a neighbour, are nearly as good for this one. A limit a
 * little above the worst of them spares most of the ranking. */
INLINE REAL OWN(limit_from)(const target_tree *tree, const search *last, const REAL *query) {
  REAL limit = -INFINITY;
  for (size_t rank = MOST_WANTED - tree->wanted; rank < MOST_WANTED; rank++) {
    const size_t j = (size_t)last->target[rank];
    const REAL *data = (const REAL *)tree->leaves + j / TREE_LEAF * (1 + tree->dim) * TREE_LEAF;
    REAL cost = 0;
    for (size_t l = 0; l < tree->dim; l++) {
      const REAL gap = query[l] - data[(1 + l) * TREE_LEAF + j % TREE_LEAF];
      cost += gap * gap;
    }
    cost = tree->power == 2 ? cost : (REAL)length_power(cost, tree->power);
    const REAL potential = data[j % TREE_LEAF],
               size = cost + (REAL)fabs((double)potential) + (REAL)1e-30;
    const REAL value = cost - potential + size * (REAL)(REAL_BYTES == 4 ? 1e-5 : 1e-12);
    limit = value > limit ? value : limit;
  }
  return limit;
}

INLINE void OWN(open_search)(const target_tree *tree, const REAL *query, REAL limit, search *s) {
  s->target = ~(ranked_targets){0};
  s->query = query;
  s->twigs = 0;
  for (size_t rank = 0; rank < MOST_WANTED; rank++)
    s->value[rank] = rank + tree->wanted < MOST_WANTED ? -INFINITY : limit;
}

INLINE bool OWN(is_full)(const search *s) {
  return (uint32_t)s->target[MOST_WANTED - 1] != UINT32_MAX;
}

static TARGET void OWN(nearest)(const target_tree *tree, const query_block *block) {
  const size_t dim = tree->dim, wanted = tree->wanted, top = tree->levels - 1;
  REAL *queries = block->scratch;
  for (size_t at = 0; at < block->count * dim; at++)
    queries[at] = (REAL)block->points[at];
  search searches[QUERY_BLOCK], *unfinished[QUERY_BLOCK];
  const search *last = NULL;
  size_t count = 0;
  for (size_t q = 0; q < block->count; q++) {
    search *s = unfinished[count] = searches + q;
    const REAL limit = block->limits ? (REAL)block->limits[q]
                       : last        ? OWN(limit_from)(tree, last, queries + q * dim)
                                     : INFINITY;
    OWN(open_search)(tree, queries + q * dim, limit, s);
    count += !OWN(descend)(tree, top, 0, FIRST_TWIGS, s);
    last = OWN(is_full)(s) ? s : last;
  }
  if (count > 0)
    OWN(descend_together)(tree, top, 0, unfinished, count);
  for (size_t q = 0; q < block->count; q++) {
    search *s = searches + q;
    /* Rounding in a bound can hide the very targets that set the limit. */
    if (block->limits == NULL && !OWN(is_full)(s)) {
      OWN(open_search)(tree, s->query, INFINITY, s);
      OWN(descend)(tree, top, 0, SIZE_MAX, s);
    }
    block->found[q] = 0;
    for (size_t rank = 0, at = MOST_WANTED - wanted; rank < wanted; rank++, at++) {
      const uint32_t target = (uint32_t)s->target[at];
      block->value[q * wanted + rank] = s->value[at];
      block->target[q * wanted + rank] = target != UINT32_MAX ? target : 0;
      block->found[q] += target != UINT32_MAX;
    }
  }
}
