//go:build peer

// The peer's side of the truth benchmark: CHOLMOD on the upper triangle of
// A(y) = sum_t w_t A_t. Everything that is timed happens in C.
#include "cholmod_peer.h"

#include <cblas.h>
#include <stdlib.h>
#include <string.h>
#include <suitesparse/cholmod.h>

struct peer {
	cholmod_common common;
	cholmod_sparse *a;
	cholmod_factor *factor;
	cholmod_dense *x, *work1, *work2; // reused by every solve
	int n, entries;
	// Entry e adds weight[matrix[e]] * value[e] to a->x[slot[e]].
	int *slot, *matrix;
	double *value;
};

static void *clone(const void *data, size_t size) { return memcpy(malloc(size), data, size); }

peer *peer_new(int n, const int *start, const int *row, int entries, const int *slot, const int *matrix,
	const double *value, int supernodal, int ordering) {
	peer *p = calloc(1, sizeof *p);
	cholmod_start(&p->common);
	p->common.supernodal = supernodal ? CHOLMOD_SUPERNODAL : CHOLMOD_SIMPLICIAL;
	p->common.nmethods = 1;
	p->common.method[0].ordering = (int[]){CHOLMOD_AMD, CHOLMOD_METIS, CHOLMOD_NESDIS}[ordering];
	p->n = n;
	p->entries = entries;
	p->slot = clone(slot, entries * sizeof *slot);
	p->matrix = clone(matrix, entries * sizeof *matrix);
	p->value = clone(value, entries * sizeof *value);
	p->a = cholmod_allocate_sparse(n, n, start[n], 1, 1, 1, CHOLMOD_REAL, &p->common);
	memcpy(p->a->p, start, (n + 1) * sizeof *start);
	memcpy(p->a->i, row, start[n] * sizeof *row);
	p->factor = cholmod_analyze(p->a, &p->common);
	return p->factor ? p : NULL;
}

void peer_free(peer *p) {
	cholmod_free_sparse(&p->a, &p->common);
	cholmod_free_factor(&p->factor, &p->common);
	cholmod_free_dense(&p->x, &p->common);
	cholmod_free_dense(&p->work1, &p->common);
	cholmod_free_dense(&p->work2, &p->common);
	cholmod_finish(&p->common);
	free(p->slot), free(p->matrix), free(p->value), free(p);
}

static int stored(const peer *p) { return ((int *)p->a->p)[p->n]; }

static void assemble(const peer *p, const double *weights, double *x) {
	memset(x, 0, stored(p) * sizeof *x);
	for (int e = 0; e < p->entries; e++) x[p->slot[e]] += weights[p->matrix[e]] * p->value[e];
}

int peer_factorize(peer *p, const double *weights) {
	assemble(p, weights, p->a->x);
	return cholmod_factorize(p->a, p->factor, &p->common) && p->common.status == CHOLMOD_OK;
}

// solve returns the factor's solution for count columns; it is valid until the next call.
static double *solve(peer *p, const double *b, int count) {
	cholmod_dense rhs = {.nrow = p->n, .ncol = count, .nzmax = (size_t)p->n * count, .d = p->n,
		.x = (void *)b, .xtype = CHOLMOD_REAL, .dtype = CHOLMOD_DOUBLE};
	cholmod_solve2(CHOLMOD_A, p->factor, &rhs, NULL, &p->x, NULL, &p->work1, &p->work2, &p->common);
	return p->x->x;
}

void peer_solve(peer *p, const double *load, double *u) { memcpy(u, solve(p, load, 1), p->n * sizeof *u); }

static double dot(int n, const double *x, const double *y) { return cblas_ddot(n, x, 1, y, 1); }

// Conjugate gradients for count samples at once, preconditioned by the last
// factor. A sample leaves the block as soon as it has converged.
void peer_iterate(peer *p, int count, int matrices, const double *weights, const double *load, double tolerance, double *u) {
	size_t n = p->n, size = stored(p);
	double *values = malloc(count * size * sizeof *values), *r = malloc(count * n * sizeof *r);
	double *d = calloc(count * n, sizeof *d), *q = malloc(n * sizeof *q);
	double first[count], previous[count], one[2] = {1, 0}, zero[2] = {0, 0};
	int sample[count];
	memset(u, 0, count * n * sizeof *u);
	for (int s = 0; s < count; s++) {
		assemble(p, weights + s * matrices, values + s * size);
		memcpy(r + s * n, load, n * sizeof *r);
		sample[s] = s;
	}
	for (int step = 0, active = count; active > 0 && step < 1000; step++) {
		double *z = solve(p, r, active);
		int kept = 0;
		for (int k = 0; k < active; k++) {
			int s = sample[k];
			double *ds = d + s * n, *us = u + s * n, rz = dot(n, r + k * n, z + k * n);
			if (step == 0) first[s] = rz;
			if (rz <= tolerance * tolerance * first[s]) continue;
			double beta = step ? rz / previous[s] : 0;
			for (size_t i = 0; i < n; i++) ds[i] = z[k * n + i] + beta * ds[i];
			cholmod_sparse a = *p->a;
			a.x = values + s * size;
			cholmod_dense in = {.nrow = n, .ncol = 1, .nzmax = n, .d = n, .x = ds, .xtype = CHOLMOD_REAL, .dtype = CHOLMOD_DOUBLE}, out = in;
			out.x = q;
			cholmod_sdmult(&a, 0, one, zero, &in, &out, &p->common);
			double alpha = rz / dot(n, ds, q);
			for (size_t i = 0; i < n; i++) us[i] += alpha * ds[i], r[kept * n + i] = r[k * n + i] - alpha * q[i];
			previous[s] = rz, sample[kept++] = s;
		}
		active = kept;
	}
	free(values), free(r), free(d), free(q);
}
