cavum_module(devices QT USES core calibration PUBLIC Qt6::Core
  PRIVATE Qt6::Network Qt6::SerialPort Qt6::Multimedia Boost::headers)
