cavum_module(formats USES core calibration
  PRIVATE nlohmann_json::nlohmann_json pugixml::pugixml Qt6::Gui ZLIB::ZLIB PkgConfig::isal PkgConfig::uchardet PkgConfig::libzip
          PkgConfig::xlsxwriter VTK::IOGeometry VTK::IOPLY VTK::IOXML ${DCMTK_JPEG} ${DCMTK_JPEG_LS}
          ${DCMTK_DATA} ${DCMTK_LOG} ${DCMTK_STD})
