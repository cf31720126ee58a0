// For test benches: holds the words of the chip's points against the `points` lines of a script, which it reads by
// itself. When `live`, it prints them instead.
module tb_chip_points (
    input  wire          clk,
    input  wire          live,
    input  wire [  31:0] script,      // an open file
    input  wire [8191:0] expected,    // the path of the file of blocks
    input  wire          moves,
    input  wire [  63:0] word,
    input  wire          last,
    output reg           unfinished,  // words are left
    output reg  [  31:0] compared,
    output reg  [  31:0] faults
);
  localparam REPORTED_FAULTS = 5;

  reg started, wanted_last;
  reg [63:0] wanted;
  reg [31:0] point_words, offset;
  reg [127:0] action;
  reg [63:0] first, second;
  integer file, fields;
  initial {started, unfinished, compared, faults} = 0;
  tb_chip_block block ();

  wire both_nan = word[62:0] > {11'h7ff, 52'd0} && wanted[62:0] > {11'h7ff, 52'd0};
  wire is_right = unfinished && last === wanted_last && (word === wanted || both_nan === 1'b1);
  wire unused_bits = &{first[63:32], second[63:32]};

  /* verilator lint_off BLKSEQ */
  always @(posedge clk)
    if (live) begin
      if (moves) $display("word %h %h", last, word);
    end else if (moves || !started) begin
      if (moves) compared <= compared + 1;
      if (moves && !is_right) begin
        faults <= faults + 1;
        if (faults < REPORTED_FAULTS && !unfinished) $display("the chip gives %h after its last point", word);
        else if (faults < REPORTED_FAULTS)
          $display("the chip gives %h, last %b; expected %h, last %b", word, last, wanted, wanted_last);
      end
      {file, fields} = {script, 32'd3};
      while (fields == 3 && block.left == 0) begin
        fields = $fscanf(file, "%s %h %h", action, first, second);
        if (file != 0 && fields == 3 && action == "points") begin
          {point_words, offset} = {first[31:0], second[31:0]};
          block.seek(expected, offset);
        end
      end
      {started, unfinished} <= {1'b1, block.left != 0};
      if (block.left != 0) block.next;
      {wanted_last, wanted} <= {block.left % point_words == 0, block.word};
    end
  /* verilator lint_on BLKSEQ */
endmodule
