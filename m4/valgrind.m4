dnl Finds what the recorder needs of Valgrind.
AC_DEFUN([PCMSIM_VALGRIND], [])
