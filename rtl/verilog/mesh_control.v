// Starts a run of the mesh, sees it end, and takes the load port's words to the PEs.
module mesh_control #(
    parameter PES        = 1,
    parameter BRANCH_PES = 8,
    parameter LOAD_WIDTH = 96,
    parameter BRANCHES   = (PES + BRANCH_PES - 1) / BRANCH_PES
) (
    input  wire                                clk,
    input  wire                                reset,
    input  wire                                start,
    output reg                                 busy,
    output reg                                 done,
    input  wire                                load_valid,
    input  wire [                        15:0] load_memory,
    input  wire [                        23:0] load_address,
    input  wire [              LOAD_WIDTH-1:0] load_data,
    // The PEs. `mesh_terminal` takes an order apart.
    input  wire [                     PES-1:0] active,
    output wire [BRANCHES*(LOAD_WIDTH+43)-1:0] orders
);
  localparam START_CYCLES = 11, DONE_CYCLES = 3, LEAST_CYCLES = START_CYCLES + DONE_CYCLES;

  wire starts = start && !busy && !reset;
  mesh_fan_out #(.WIDTH(LOAD_WIDTH + 43), .BRANCHES(BRANCHES)) to_pes (
      .clk(clk), .in({load_data, load_address, load_memory, load_valid, starts, reset || starts}), .out(orders));

  wire is_active;
  mesh_gather #(.PES(PES), .BRANCH_PES(BRANCH_PES)) from_pes (.clk(clk), .in(active), .out(is_active));

  // It keeps the mesh busy until an instruction could have fired, even if no PE has one.
  reg [LEAST_CYCLES-2:0] starting;
  wire goes_on = busy && (starting[0] || is_active);
  always @(posedge clk)
    if (reset) {starting, busy, done} <= 0;
    else begin
      starting <= starts ? {(LEAST_CYCLES - 1) {1'b1}} : starting >> 1;
      busy     <= starts || goes_on;
      done     <= !starts && !goes_on && (busy || done);
    end
endmodule
