/* How far storing a number in a file may have moved it. */
#ifndef SYNTHLAB_IO_PRECISION_H
#define SYNTHLAB_IO_PRECISION_H

/* A stored value x is within step + relative_step·|x| of the true one. */
typedef struct {
    double step, relative_step;
} Precision;

#endif
