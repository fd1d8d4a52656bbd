//go:build peer

typedef struct peer peer;

peer *peer_new(int n, const int *start, const int *row, int entries, const int *slot, const int *matrix,
	const double *value, int supernodal, int ordering);
void peer_free(peer *p);
int peer_factorize(peer *p, const double *weights);
void peer_solve(peer *p, const double *load, double *u);
void peer_iterate(peer *p, int count, int matrices, const double *weights, const double *load, double tolerance, double *u);
