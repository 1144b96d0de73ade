int putchar(int c);

long mix(signed char a, unsigned short b, int c, unsigned d, long e, unsigned long f, _Bool g,
         long long h, unsigned char i) {
    return (a < d) + (b << 2) + c / 3 + (e ^ f) % 7 + g - h + i;
}

int main(void) {
    char c = 200;
    unsigned u = -1;
    long l = c < 0 ? u : ~c;
    unsigned long long w = l * 1ul * l;
    _Bool b = w;
    putchar('0' + (w >> 60) % 10);
    c >>= 1, u /= 5;
    putchar('0' + (!b || (short) u > +c));
    return mix(c, u, -7, u, l, w, b, 1LL, 300);
}
