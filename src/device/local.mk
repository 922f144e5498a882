libpcmsim_a_SOURCES += \
	src/device/costs.c src/device/costs.h \
	src/device/device.c src/device/device.h
