cavum_module(acquisition QT USES document devices)
