// For test benches: one channel of DRAM behind an AXI4 slave port, with the timing of docs/internals/dram.md.
//   +load=FOLDER        takes IMAGE from that folder
//   +dram_stalls=N      answers up to N cycles late at random, on all five channels, and mixes the reads of different IDs
//   +seed=N             seeds that
//   +dram_error_beat=N  answers SLVERR for that beat
module tb_dram #(
    parameter CHANNEL = 0,
    parameter BITS    = 512,
    parameter ID_BITS = 6,
    parameter BEATS   = 1024,
    parameter LATENCY = 40,
    parameter RATE    = 65536,  // beats in 65,536 cycles
    parameter IMAGE   = ""      // for $readmemh; what it leaves out is 0
) (
    input  wire               clk,
    input  wire               reset,
    input  wire [       51:0] base_page,
    output reg  [       63:0] words,         // of 64 bits, moved through the AXI4 port since time 0
    // The bench's own way in, by 64-bit words. It takes no bandwidth.
    input  wire [        7:0] side_channel,
    input  wire [       31:0] side_address,
    input  wire               side_write,
    input  wire [       63:0] side_data,
    output reg  [       63:0] side_word,     // a cycle after its address, and 0 for another channel
    input  wire               arvalid,
    output reg                arready,
    input  wire [ID_BITS-1:0] arid,
    input  wire [       63:0] araddr,
    input  wire [        7:0] arlen,
    input  wire [        2:0] arsize,
    input  wire [        1:0] arburst,
    output reg                rvalid,
    input  wire               rready,
    output reg  [ID_BITS-1:0] rid,
    output reg  [   BITS-1:0] rdata,
    output reg  [        1:0] rresp,
    output reg                rlast,
    input  wire               awvalid,
    output reg                awready,
    input  wire [ID_BITS-1:0] awid,
    input  wire [       63:0] awaddr,
    input  wire [        7:0] awlen,
    input  wire [        2:0] awsize,
    input  wire [        1:0] awburst,
    input  wire               wvalid,
    output reg                wready,
    input  wire [   BITS-1:0] wdata,
    input  wire [ BITS/8-1:0] wstrb,
    input  wire               wlast,
    output reg                bvalid,
    input  wire               bready,
    output reg  [ID_BITS-1:0] bid,
    output reg  [        1:0] bresp
);
  /* verilator lint_off WIDTH */
  /* verilator lint_off BLKSEQ */
  localparam BYTES = BITS / 8, LANES = BITS / 64;
  localparam BEAT_CREDIT = 65536;
  localparam [1:0] OKAY = 2'b00, SLVERR = 2'b10;
  // More bursts than the clients can have under way, so that the model never refuses one.
  localparam SLOT_BITS = ID_BITS + 9, SLOTS = 1 << SLOT_BITS;

  wire [63:0] base = {base_page, 12'd0};
  tb_axi_address #(.NAME("AR"), .BITS(BITS), .ID_BITS(ID_BITS), .BYTES(64'd1 * BEATS * BYTES)) ar_rules (
      .clk(clk), .reset(reset), .base(base), .valid(arvalid), .ready(arready), .id(arid), .address(araddr),
      .length(arlen), .size(arsize), .burst(arburst));
  tb_axi_address #(.NAME("AW"), .BITS(BITS), .ID_BITS(ID_BITS), .BYTES(64'd1 * BEATS * BYTES)) aw_rules (
      .clk(clk), .reset(reset), .base(base), .valid(awvalid), .ready(awready), .id(awid), .address(awaddr),
      .length(awlen), .size(awsize), .burst(awburst));
  tb_axi_stable #(.NAME("W"), .WIDTH(BITS + BYTES + 1)) w_rules (
      .clk(clk), .reset(reset), .valid(wvalid), .ready(wready), .payload({wdata, wstrb, wlast}));
  tb_axi_stable #(.NAME("R")) r_rules (.clk(clk), .reset(reset), .valid(rvalid), .ready(rready), .payload(1'b0));
  tb_axi_stable #(.NAME("B")) b_rules (.clk(clk), .reset(reset), .valid(bvalid), .ready(bready), .payload(1'b0));

  reg [BITS-1:0] beats[0:BEATS-1];
  reg [63:0] now, moved;
  reg [31:0] stalls, noise, error_beat;
  string folder;
  integer at;
  initial begin
    {now, moved, words, side_word, arready, awready, wready, rvalid, bvalid} = 0;
    if (!$value$plusargs("dram_stalls=%d", stalls)) stalls = 0;
    if (!$value$plusargs("dram_error_beat=%d", error_beat)) error_beat = BEATS;
    if (!$value$plusargs("seed=%d", noise)) noise = 1;
    if (!$value$plusargs("load=%s", folder)) folder = ".";
    noise = (noise * 256 + CHANNEL) * 32'h9e3779b9 | 1;
    for (at = 0; at < BEATS; at = at + 1) beats[at] = 0;
    if (IMAGE != "") $readmemh($sformatf("%0s/%0s", folder, IMAGE), beats);
  end

  // A number of cycles, which is 0 half of the time. Marsaglia's xorshift draws the same in every simulator.
  task draw(output [31:0] pause);
    begin
      noise = noise ^ (noise << 13);
      noise = noise ^ (noise >> 17);
      noise = noise ^ (noise << 5);
      pause = noise[31] ? 0 : noise % (stalls + 1);
    end
  endtask

  // Rings of bursts. A write stays in its ring until it is answered.
  reg [ID_BITS-1:0] read_ids[0:SLOTS-1], write_ids[0:SLOTS-1];
  reg [31:0] read_beats[0:SLOTS-1], read_ends[0:SLOTS-1], write_beats[0:SLOTS-1], write_ends[0:SLOTS-1];
  reg [63:0] read_times[0:SLOTS-1], write_times[0:SLOTS-1];
  reg [1:0] write_answers[0:SLOTS-1];
  reg [SLOT_BITS-1:0] read_head, read_second, read_tail, answer_head, write_head, write_tail;
  // The first cycle in which each channel may move again.
  reg [63:0] ar_time, r_time, aw_time, w_time, b_time;
  reg [31:0] read_credit, write_credit, pause;
  reg is_read_due;

  task rest(output [63:0] until_cycle);
    begin
      draw(pause);
      until_cycle = now + 1 + pause;
    end
  endtask

  task take_addresses;
    begin
      if (arvalid && arready) begin
        draw(pause);
        read_ids[read_tail] = arid;
        read_beats[read_tail] = (araddr - base) / BYTES;
        read_ends[read_tail] = read_beats[read_tail] + arlen;
        read_times[read_tail] = now + LATENCY + pause;
        read_tail = read_tail + 1;
        rest(ar_time);
      end
      if (awvalid && awready) begin
        write_ids[write_tail] = awid;
        write_beats[write_tail] = (awaddr - base) / BYTES;
        write_ends[write_tail] = write_beats[write_tail] + awlen;
        write_answers[write_tail] = OKAY;
        write_tail = write_tail + 1;
        rest(aw_time);
      end
    end
  endtask

  reg [BITS-1:0] merged;
  task take_write_beat;
    begin
      if (!wvalid || write_head == write_tail) write_credit = 0;
      else if (!is_read_due && write_credit < BEAT_CREDIT) write_credit = write_credit + RATE;
      if (wvalid && wready) begin
        if (wlast != (write_beats[write_head] == write_ends[write_head]))
          $fatal(1, "AXI4: WLAST does not match the burst's length");
        merged = beats[write_beats[write_head]];
        for (at = 0; at < BYTES; at = at + 1) if (wstrb[at]) merged[8*at+:8] = wdata[8*at+:8];
        for (at = 0; at < LANES; at = at + 1) if (wstrb[8*at+:8] != 0) moved = moved + 1;
        beats[write_beats[write_head]] = merged;
        if (write_beats[write_head] == error_beat) write_answers[write_head] = SLVERR;
        write_beats[write_head] = write_beats[write_head] + 1;
        write_credit = write_credit - BEAT_CREDIT;
        draw(pause);
        write_times[write_head] = now + LATENCY + pause;
        if (wlast) write_head = write_head + 1;
        rest(w_time);
      end
    end
  endtask

  // AXI4 orders only the reads of one ID.
  reg [ID_BITS+127:0] overtaken;
  task mix_reads;
    begin
      read_second = read_head + 1;
      draw(pause);
      if (pause != 0 && read_head != read_tail && read_second != read_tail)
        if (read_ids[read_head] != read_ids[read_second]) begin
          overtaken = {read_ids[read_head], read_beats[read_head], read_ends[read_head], read_times[read_head]};
          {read_ids[read_head], read_beats[read_head], read_ends[read_head], read_times[read_head]} =
              {read_ids[read_second], read_beats[read_second], read_ends[read_second], read_times[read_second]};
          {read_ids[read_second], read_beats[read_second], read_ends[read_second], read_times[read_second]} = overtaken;
        end
    end
  endtask

  task offer_read_beat;
    begin
      is_read_due = read_head != read_tail && read_times[read_head] <= now + 1 && r_time <= now + 1;
      read_credit = is_read_due ? read_credit + RATE : 0;
      {rvalid, rid, rdata, rresp, rlast} <= {1'b0, {ID_BITS + BITS + 3{1'bx}}};
      if (read_credit >= BEAT_CREDIT) begin
        {rvalid, rid, rdata} <= {1'b1, read_ids[read_head], beats[read_beats[read_head]]};
        rresp <= read_beats[read_head] == error_beat ? SLVERR : OKAY;
        rlast <= read_beats[read_head] == read_ends[read_head];
        read_credit = read_credit - BEAT_CREDIT;
        if (read_beats[read_head] == read_ends[read_head]) read_head = read_head + 1;
        else read_beats[read_head] = read_beats[read_head] + 1;
        mix_reads;
      end
    end
  endtask

  task offer_answer;
    begin
      bvalid <= 0;
      if (answer_head != write_head && write_times[answer_head] <= now + 1 && b_time <= now + 1) begin
        {bvalid, bid, bresp} <= {1'b1, write_ids[answer_head], write_answers[answer_head]};
        answer_head = answer_head + 1;
      end
    end
  endtask

  task serve_side;
    begin
      if (side_address / LANES >= BEATS) $fatal(1, "word %0d is outside DRAM channel %0d", side_address, CHANNEL);
      merged = beats[side_address/LANES];
      side_word <= merged[64*(side_address%LANES)+:64];
      merged[64*(side_address%LANES)+:64] = side_data;
      if (side_write) beats[side_address/LANES] = merged;
    end
  endtask

  // Each edge first takes what moved in the cycle that it ends, and then decides the outputs of the next.
  always @(posedge clk) begin
    if (side_channel == CHANNEL) serve_side;
    else side_word <= 0;
    if (reset) begin
      {read_head, read_tail, answer_head, write_head, write_tail, read_credit, write_credit, is_read_due} = 0;
      {ar_time, r_time, aw_time, w_time, b_time} = 0;
      {arready, awready, wready, rvalid, bvalid} <= 5'b11000;
    end else begin
      take_write_beat;
      take_addresses;
      if (rvalid && rready) moved = moved + LANES;
      if (rvalid && rready) rest(r_time);
      if (bvalid && bready) rest(b_time);
      if (!rvalid || rready) offer_read_beat;
      if (!bvalid || bready) offer_answer;
      arready <= ar_time <= now + 1;
      awready <= aw_time <= now + 1;
      wready <= write_head != write_tail && !is_read_due && write_credit + RATE >= BEAT_CREDIT && w_time <= now + 1;
    end
    words <= moved;
    now = now + 1;
  end
  /* verilator lint_on BLKSEQ */
  /* verilator lint_on WIDTH */
endmodule
