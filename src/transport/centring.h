/* Under a squared cost, moving one sample as a whole changes every plan's cost by the same amount.
 * So each can be centred on its own mean, where the arithmetic keeps most digits. Under other
 * powers the two move together. */
#ifndef PRW_TRANSPORT_CENTRING_H
#define PRW_TRANSPORT_CENTRING_H

#include "core/run.h"
#include "transport/types.h"

/* The points are in the run's memory. `shift_cost` gets what centring takes from every plan. */
ot_cost centre_cost(run *r, const ot_cost *cost, const double *weights, double *shift_cost);

/* Takes potentials for the centred samples to those for the samples at `cost`'s points. */
void uncentre_potentials(const ot_cost *cost, const double *weights, double *potential);

#endif
