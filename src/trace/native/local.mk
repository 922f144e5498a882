libpcmsim_a_SOURCES += \
	src/trace/native/ahead.c src/trace/native/ahead.h \
	src/trace/native/block.h \
	src/trace/native/chunk.c src/trace/native/chunk.h \
	src/trace/native/decoder.c src/trace/native/decoder.h \
	src/trace/native/encoder.c src/trace/native/encoder.h \
	src/trace/native/events.c src/trace/native/events.h \
	src/trace/native/metadata.c src/trace/native/metadata.h \
	src/trace/native/reader.c src/trace/native/reader.h \
	src/trace/native/writer.c src/trace/native/writer.h

unit_tests += tests/unit/test_native tests/unit/test_native_events tests/unit/test_native_invalid
