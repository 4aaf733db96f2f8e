cavum_module(document QT USES core volumetry outlining emptying calibration reconstruction cardiac unfolding simulation formats storage devices
  PUBLIC Qt6::Gui # for QUndoStack
  PRIVATE nlohmann_json::nlohmann_json)
