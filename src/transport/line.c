#include "transport/line.h"

#include "core/util.h"

double line_transport(size_t count, const keyed *sorted, const double *x, const double *y,
                      double *pull) {
  if (pull != NULL)
    zero_doubles(pull, count);
  double cost = 0, sending = 0, receiving = 0;
  for (size_t i = 0, j = 0;;) {
    while (sending <= 0 && i < count)
      sending = x[sorted[i++].index];
    while (receiving <= 0 && j < count)
      receiving = y[sorted[j++].index];
    if (sending <= 0 || receiving <= 0)
      return cost;
    const double mass = smaller(sending, receiving);
    const double move = sorted[i - 1].key - sorted[j - 1].key;
    /* A crumb that rounding left behind could otherwise travel as far as an outlier. */
    sending = sending - mass > 1e-11 * mass ? sending - mass : 0;
    receiving = receiving - mass > 1e-11 * mass ? receiving - mass : 0;
    cost += mass * square(move);
    if (pull != NULL) {
      pull[sorted[i - 1].index] += mass * move;
      pull[sorted[j - 1].index] -= mass * move;
    }
  }
}
