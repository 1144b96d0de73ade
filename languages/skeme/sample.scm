;; What (load "<sample>") reads. It runs in the frame of whoever calls load.
(define b (+ a 1))
(set! c (- c b))
