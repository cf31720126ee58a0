// Brings the bursts of any number of clients to one AXI4 address channel. A burst's ID is its client's number.
module dram_arbiter #(
    parameter CLIENTS      = 4,
    parameter BITS         = 512,
    parameter ID_BITS      = 6,
    parameter LENGTH_BITS  = 3,
    parameter ADDRESS_BITS = 26,
    parameter BURST_BITS   = LENGTH_BITS + ADDRESS_BITS
) (
    input  wire                          clk,
    input  wire                          reset,
    input  wire [                  51:0] base_page,
    input  wire [           CLIENTS-1:0] burst_valid,
    output wire [           CLIENTS-1:0] burst_ready,
    input  wire [CLIENTS*BURST_BITS-1:0] bursts,
    input  wire                          holds,
    output wire                          issues,       // `valid` rises after this cycle
    output reg                           valid,
    input  wire                          ready,
    output reg  [           ID_BITS-1:0] id,
    output reg  [                  63:0] address,
    output reg  [                   7:0] length
);
  localparam WIDTH = ID_BITS + BURST_BITS;
  localparam BYTE_BITS = $clog2(BITS / 8);
  // The clients fill the first slots. Node n merges the slots from 4n on into slot CLIENTS + n.
  localparam NODES = CLIENTS > 1 ? (CLIENTS + 1) / 3 : 1;
  localparam ROOT = CLIENTS + NODES - 1;

  wire [ROOT:0] slot_valid, slot_ready;
  wire [(ROOT+1)*WIDTH-1:0] slots;
  assign slot_valid[CLIENTS-1:0] = burst_valid;
  assign burst_ready = slot_ready[CLIENTS-1:0];

  genvar at;
  generate
    for (at = 0; at < CLIENTS; at = at + 1) begin : clients
      localparam [ID_BITS-1:0] ID = at;
      assign slots[at*WIDTH+:WIDTH] = {ID, bursts[at*BURST_BITS+:BURST_BITS]};
    end
    for (at = 0; at < NODES; at = at + 1) begin : nodes
      localparam INPUTS = at < NODES - 1 ? 4 : ROOT - 4 * at;
      dram_merge #(.INPUTS(INPUTS), .WIDTH(WIDTH)) merge (
          .clk(clk), .reset(reset), .in_valid(slot_valid[4*at+:INPUTS]), .in_ready(slot_ready[4*at+:INPUTS]),
          .in(slots[4*at*WIDTH+:INPUTS*WIDTH]), .out_valid(slot_valid[CLIENTS+at]), .out_ready(slot_ready[CLIENTS+at]),
          .out(slots[(CLIENTS+at)*WIDTH+:WIDTH]));
    end
  endgenerate

  wire [WIDTH-1:0] root = slots[ROOT*WIDTH+:WIDTH];
  wire [63:0] offset = {{64 - ADDRESS_BITS - BYTE_BITS{1'b0}}, root[ADDRESS_BITS-1:0], {BYTE_BITS{1'b0}}};
  assign slot_ready[ROOT] = !valid && !holds;
  assign issues = slot_valid[ROOT] && slot_ready[ROOT];

  always @(posedge clk) begin
    if (issues) begin
      id <= root[BURST_BITS+:ID_BITS];
      length <= {{8 - LENGTH_BITS{1'b0}}, root[ADDRESS_BITS+:LENGTH_BITS]};
      address <= {base_page + offset[63:12], offset[11:0]};
    end
    valid <= !reset && (valid ? !ready : issues);
  end
endmodule
