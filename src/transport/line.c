#include "transport/line.h"

#include "core/util.h"

double line_transport(line_side x, line_side y, double *pull) {
  double cost = 0, sending = 0, receiving = 0;
  for (size_t i = 0, j = 0;;) {
    while (sending <= 0 && i < x.count)
      sending = x.weights[x.sorted[i++].index];
    while (receiving <= 0 && j < y.count)
      receiving = y.weights[y.sorted[j++].index];
    if (sending <= 0 || receiving <= 0)
      return cost;
    const double mass = smaller(sending, receiving);
    const double move = x.sorted[i - 1].key - y.sorted[j - 1].key;
    /* A crumb that rounding left behind could otherwise travel as far as an outlier. */
    sending = sending - mass > 1e-11 * mass ? sending - mass : 0;
    receiving = receiving - mass > 1e-11 * mass ? receiving - mass : 0;
    cost += mass * square(move);
    if (pull != NULL) {
      pull[x.sorted[i - 1].index] += mass * move;
      pull[y.sorted[j - 1].index] -= mass * move;
    }
  }
}
