<?xml version="1.0" encoding="utf-8"?>
<!-- A small P&ID without graphics: a tank feeds two pumps, and the duty pump feeds a cooler. -->
<PlantModel>
  <PlantInformation SchemaVersion="4.1.1" Discipline="PID" Is3D="no" Units="mm"/>
  <Equipment ID="Tank-1" ComponentClass="Tank" TagName="T-410">
    <GenericAttributes Set="DexpiAttributes">
      <GenericAttribute Name="Height" Format="double" Value="4.2" Units="Metre"/>
    </GenericAttributes>
    <Nozzle ID="Nozzle-1" ComponentClass="Nozzle" TagName="N1"/>
    <Nozzle ID="Nozzle-2" ComponentClass="Nozzle" TagName="N2"/>
  </Equipment>
  <Equipment ID="Pump-1" ComponentClass="CentrifugalPump" TagName="P-411A">
    <GenericAttributes Set="DexpiAttributes">
      <GenericAttribute Name="RatedSpeed" Format="double" Value="2950" Units="RevolutionPerMinute"/>
    </GenericAttributes>
    <Nozzle ID="Nozzle-3" ComponentClass="Nozzle" TagName="N1"/>
    <Nozzle ID="Nozzle-4" ComponentClass="Nozzle" TagName="N2"/>
  </Equipment>
  <Equipment ID="Pump-2" ComponentClass="CentrifugalPump" TagName="P-411B">
    <Nozzle ID="Nozzle-5" ComponentClass="Nozzle" TagName="N1"/>
  </Equipment>
  <Equipment ID="Cooler-1" ComponentClass="PlateHeatExchanger" TagName="E-412">
    <GenericAttributes Set="DexpiAttributes">
      <GenericAttribute Name="HeatTransferArea" Format="double" Value="18.5" Units="MetreSquared"/>
    </GenericAttributes>
    <Nozzle ID="Nozzle-6" ComponentClass="Nozzle" TagName="N1"/>
  </Equipment>
  <PipingNetworkSystem ID="Line-1" ComponentClass="PipingNetworkSystem" TagName="L-4101">
    <PipingNetworkSegment ID="Segment-1" ComponentClass="PipingNetworkSegment" TagName="S1">
      <CenterLine/>
      <Connection FromID="Nozzle-1" ToID="Nozzle-3"/>
    </PipingNetworkSegment>
    <PipingNetworkSegment ID="Segment-2" ComponentClass="PipingNetworkSegment" TagName="S2">
      <CenterLine/>
      <Connection FromID="Nozzle-2" ToID="Nozzle-5"/>
    </PipingNetworkSegment>
  </PipingNetworkSystem>
  <PipingNetworkSystem ID="Line-2" ComponentClass="PipingNetworkSystem" TagName="L-4102">
    <PipingNetworkSegment ID="Segment-3" ComponentClass="PipingNetworkSegment" TagName="S1">
      <CenterLine/>
      <PipingComponent ID="Valve-1" ComponentClass="GlobeValve" TagName="HV-413">
        <GenericAttributes Set="DexpiAttributes">
          <GenericAttribute Name="PipingClassAssignmentClass" Format="string" Value="C1A"/>
        </GenericAttributes>
      </PipingComponent>
      <CenterLine/>
      <Connection FromID="Nozzle-4" ToID="Nozzle-6"/>
    </PipingNetworkSegment>
  </PipingNetworkSystem>
</PlantModel>
