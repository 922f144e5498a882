EXTRA_DIST += share/make-man share/pcmsim.bash

nodist_man1_MANS = pcmsim.1
CLEANFILES += pcmsim.1
pcmsim.1: pcmsim$(EXEEXT) share/make-man
	$(AM_V_GEN)$(srcdir)/share/make-man ./pcmsim$(EXEEXT) >$@.part && mv $@.part $@

completiondir = $(datadir)/bash-completion/completions
nodist_completion_DATA = share/pcmsim
CLEANFILES += share/pcmsim
share/pcmsim: share/pcmsim.bash
	$(AM_V_GEN)$(MKDIR_P) share && cp -f $(srcdir)/share/pcmsim.bash $@

doc_DATA = $(wildcard $(srcdir)/docs/*.md)
