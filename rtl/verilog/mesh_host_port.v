// A host port: in each cycle it writes one input, or reads one word of an idle mesh.
module mesh_host_port #(
    parameter PES               = 1,
    parameter BRANCH_PES        = 8,
    parameter WRITES_WHILE_BUSY = 0,
    parameter BRANCHES          = (PES + BRANCH_PES - 1) / BRANCH_PES
) (
    input  wire                    clk,
    input  wire                    busy,
    // The host.
    input  wire                    valid,
    input  wire                    write,
    input  wire [            40:0] address,     // from bit 0: word 23, memory 2, PE 16
    input  wire [            63:0] value,
    output wire                    read_valid,
    output reg  [            63:0] read_value,  // 0 between answers
    // The PEs. `mesh_terminal` takes a request apart.
    output wire [BRANCHES*107-1:0] requests,
    input  wire [      64*PES-1:0] answers
);
  localparam READ_CYCLES = 9;

  wire writes = valid && write && (WRITES_WHILE_BUSY != 0 || !busy);
  wire reads = valid && !write && !busy;
  mesh_fan_out #(.WIDTH(107), .BRANCHES(BRANCHES)) to_pes (.clk(clk), .in({value, address, reads, writes}), .out(requests));

  wire [63:0] answer;
  mesh_gather #(.WIDTH(64), .PES(PES), .BRANCH_PES(BRANCH_PES)) from_pes (.clk(clk), .in(answers), .out(answer));

  reg [READ_CYCLES-1:0] reading = 0;
  always @(posedge clk) {reading, read_value} <= {reading[READ_CYCLES-2:0], reads, answer};
  assign read_valid = reading[READ_CYCLES-1];
endmodule
