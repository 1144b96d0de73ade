int putchar(int c);

void print(unsigned long n) {
    if (n > 9) print(n / 10);
    putchar('0' + n % 10);
}

int main(void) {
    long product = 1;
    for (int i = 1; i <= 5; i++) product *= i;
    print(product);
    putchar('\n');
    return 0;
}
