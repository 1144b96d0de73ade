int putchar(int c);

int main(void) {
    int n = 0;
again:
    switch (n++) {
    case 0:
        putchar('a');
    case 1:
        putchar('b');
        break;
    default:
        putchar('c');
    }
    if (n < 3) goto again;
    do {
        if (n & 1) continue;
        else putchar('0' + n);
        if (n == 2) break;
    } while (--n);
    goto inside;
    while (n < 4) {
        putchar('x');
    inside:
        n++;
    }
    return n;
}
