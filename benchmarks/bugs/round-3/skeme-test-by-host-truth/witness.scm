(print (if 0 'yes 'no))
