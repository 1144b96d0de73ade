;; A symbol is no procedure, even if it names one.
(writeln (apply car '((1 2))))
(writeln (apply 'car '((1 2))))
