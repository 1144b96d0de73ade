/* Jump tables, goto, recursion, calls through pointers, and arguments on the stack. */
int putchar(int);

static void print(long n) {
    if (n < 0) putchar('-');
    unsigned long size = n < 0 ? -(unsigned long)n : n;
    if (size > 9) print(size / 10);
    putchar('0' + size % 10);
}

int step(int op, int x) {
    switch (op) {
    case 0: return x + 7;
    case 1: return x * -3;
    case 2: x <<= 2; /* and on */
    case 3: return x ^ 0x5555;
    case 4: print(x); return x / 5;
    case 5: return x % 1000;
    case 7: putchar(':'); return (signed char)x;
    default: return (unsigned short)x >> 1;
    }
}

/* Names that are also those of registers and instructions. */
int a0(int n) { return n < 2 ? n : a0(n - 1) + a0(n - 2); }
int add(int n) { static int sp = 3; return sp += n; }
int (*const ra[])(int) = {a0, add};

long ten(char a, short b, int c, long d, unsigned char e, unsigned f, int g, int h, short i, long j) {
    return a + b * 2 + c * 3L + d * 4 + e * 5 + f * 6L + g - h + i * j;
}

int main(void) {
    int x = 1, round = 0;
again:
    x = step(round % 9, x);
    if (++round < 40) goto again;
    for (int i = 0; i < 12; i++) { putchar(' '); print(ra[i & 1](i)); }
    putchar(' ');
    print(ten(1, -2, x, 1L << 40, 200, 4000000000u, 7, 8, -9, 10));
    putchar('\n');
    return x - 300;
}
