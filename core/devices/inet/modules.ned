import inet.applications.ethernet.EthernetSourceApp;
import inet.linklayer.ethernet.modular.EthernetMacLayer;
import inet.node.tsn.TsnDevice;
import inet.node.tsn.TsnSwitch;
import ned.DatarateChannel;

// Sends the frames of one row of a node's tables in omnetpp.ini.
module NowaitSender extends EthernetSourceApp
{
    parameters:
        object row;
        double load = default(1);
        source.initialProductionOffset = get(this.row, "time");
        source.productionInterval = get(this.row, "cycle") / this.load;
        // The header, the tag and the check sequence are added below.
        source.packetLength = get(this.row, "size") - 22B;
        source.packetNameFormat = get(this.row, "flow") + "-%c";
        source.attachIdentityTag = false;
        tagger.typename = "PacketTagger";
        tagger.vlanId = get(this.row, "vlan");
        tagger.pcp = get(this.row, "priority");
        tagger.encapsulationProtocols = ["ieee8021qctag"];
        measurementStarter.typename = "FlowMeasurementStarter";
        measurementStarter.flowName = get(this.row, "flow");
        measurementStarter.measure = "elapsedTime";
        io.interface = get(this.row, "interface");
        io.remoteAddress = get(this.row, "address");
}

// Records, per flow, how long ago each frame that the port receives was sent.
module NowaitMacLayer extends EthernetMacLayer
{
    parameters:
        @statistic[latency](source=messageAge(demuxFlow(packetReceivedFromLower)); record=vector; unit=s; interpolationmode=none);
}

module NowaitStation extends TsnDevice
{
    parameters:
        object scheduled = default([]);
        object bestEffort = default([]);
        double bestEffortLoad = default(0);  // The share of each link's rate that is offered.
        ieee8021q.typename = "Ieee8021qProtocol";
    submodules:
        sender[size(scheduled)]: NowaitSender {
            row = dup(get(parent.scheduled, index));
        }
        flood[bestEffortLoad > 0 ? size(bestEffort) : 0]: NowaitSender {
            row = dup(get(parent.bestEffort, index));
            load = parent.bestEffortLoad;
        }
    connections:
        for i = 0..sizeof(sender) - 1 {
            sender[i].socketOut --> at.in++;
            sender[i].socketIn <-- at.out++;
        }
        for i = 0..sizeof(flood) - 1 {
            flood[i].socketOut --> at.in++;
            flood[i].socketIn <-- at.out++;
        }
}

module NowaitSwitch extends TsnSwitch
{
    parameters:
        object scheduled = default([]);
        object bestEffort = default([]);
        double bestEffortLoad = default(0);  // The share of each link's rate that is offered.
    submodules:
        sender[size(scheduled)]: NowaitSender {
            row = dup(get(parent.scheduled, index));
        }
        flood[bestEffortLoad > 0 ? size(bestEffort) : 0]: NowaitSender {
            row = dup(get(parent.bestEffort, index));
            load = parent.bestEffortLoad;
        }
    connections:
        for i = 0..sizeof(sender) - 1 {
            sender[i].socketOut --> sc.in++;
            sender[i].socketIn <-- sc.out++;
        }
        for i = 0..sizeof(flood) - 1 {
            flood[i].socketOut --> sc.in++;
            flood[i].socketIn <-- sc.out++;
        }
}
